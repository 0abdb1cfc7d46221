using System;

namespace ReliableFW.Nano.Esp32;

/// <summary>Takes its namesake's place in the firmware of a plant with no sensor on a pin.</summary>
internal sealed class AdcSensor : ISensor
{
    public int Counts => -1;

    public static void Open(Wiring wiring, ISensor[] sensors)
    {
        for (int i = 0; i < sensors.Length; i++)
        {
            if (!wiring.IsExternal(i))
            {
                throw new NotSupportedException(
                    "this firmware was built with no sensor on a pin; add it to the plant file and run rfw build again"
                );
            }
        }
    }

    public ReadResult Read(out float value) => throw new NotSupportedException();
}
