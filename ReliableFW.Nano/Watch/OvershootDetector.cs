namespace ReliableFW.Nano;

/// <summary>Assumption: no sensor passes its limit on the way to its settled value. A CUSUM of its readings' excess.</summary>
internal sealed class OvershootDetector
{
    // In noises. A sensor that sits on its limit passes the alarm once in e^36 readings, and no two spikes can.
    private const float AllowedNoises = 1.5f;
    private const float MostNoises = 4.5f;
    private const float Alarm = 12;

    // A burst of interference lasts no longer.
    private const int LongestBurstMilliseconds = 400;

    private readonly float[] _scores;

    // When some score last began to rise, and has stayed high since.
    private long _risingSince;
    private bool _rising;

    public OvershootDetector(int sensors) => _scores = new float[sensors];

    public void Restart()
    {
        Scalar.Clear(_scores);
        _rising = false;
    }

    public Fault Check(PlantSpec plant, float[] readings, long now, out int sensor)
    {
        _risingSince = _rising ? _risingSince : now;
        _rising = false;
        for (sensor = 0; sensor < readings.Length; sensor++)
        {
            plant.Levels(sensor, out float min, out float max);
            float reading = readings[sensor];
            if (_scores[sensor] == 0 && min <= reading && reading <= max)
            {
                continue;
            }

            float excess = -plant.LeastSlack(sensor, reading) - plant.Tolerance(sensor),
                rise = Scalar.Min(excess / plant.Noise(sensor) - AllowedNoises, MostNoises);
            _scores[sensor] = Scalar.Clamp(_scores[sensor] + rise, 0, Alarm);
            _rising |= Alarm / 2 < _scores[sensor] || 0 < rise;
            if (_scores[sensor] == Alarm && LongestBurstMilliseconds <= now - _risingSince)
            {
                return Fault.Overshoot;
            }
        }

        return Fault.None;
    }
}
