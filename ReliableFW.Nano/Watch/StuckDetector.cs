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
        int[] repeats = _repeats;
        for (int count = _stuckReadings == 0 ? 0 : repeats.Length, i = 0; i < count; i++)
        {
            if (readings[i] != previous[i])
            {
                repeats[i] = 0;
            }
            else if (_stuckReadings <= ++repeats[i] + 1 && plant.Resolution(i) == 0)
            {
                sensor = i;
                return Fault.Stuck;
            }
        }

        sensor = -1;
        return Fault.None;
    }
}
