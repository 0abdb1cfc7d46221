using System;

namespace ReliableFW.Nano;

/// <summary>Assumption: a live sensor's noise changes its reading now and then, unless it reads in steps.</summary>
internal sealed class StuckDetector
{
    // 0 turns the check off.
    private readonly int _stuckReadings;

    // How many readings in a row have equalled the one before.
    private readonly int[] _repeats;

    public StuckDetector(int sensors, int stuckReadings)
    {
        _stuckReadings = stuckReadings;
        _repeats = new int[sensors];
    }

    public void Restart() => Array.Clear(_repeats, 0, _repeats.Length);

    public int Repeats(int sensor) => _repeats[sensor];

    public Fault Check(PlantSpec plant, float[] readings, float[] previous, out int sensor)
    {
        for (sensor = 0; _stuckReadings != 0 && sensor < readings.Length; sensor++)
        {
            int repeats = _repeats[sensor] = readings[sensor] == previous[sensor] ? _repeats[sensor] + 1 : 0;
            if (_stuckReadings <= repeats + 1 && plant.Resolution(sensor) == 0)
            {
                return Fault.Stuck;
            }
        }

        return Fault.None;
    }
}
