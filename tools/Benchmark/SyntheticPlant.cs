using ReliableFW.Nano;

namespace Benchmark;

/// <summary>A bowl whose centre lies outside a dense, slanted polytope, in any number of inputs and sensors.</summary>
internal sealed class SyntheticPlant : IObjective, IObjectiveValue
{
    private const float Centre = 1.8f;
    private const float Range = 4;

    // An interpreter would take minutes over a large plant's whole run.
    private const int LargeInputs = 8;
    private const int LargeRounds = 40;

    public readonly int Inputs;
    public readonly int Sensors;

    private readonly float _noise;
    private readonly bool _curved;
    private readonly float[] _slopes;
    private readonly float[] _means;
    private long _random = 48271;

    public SyntheticPlant(int inputs, int sensors, float noise = 0.01f, bool curved = false)
    {
        _curved = curved;
        Inputs = inputs;
        Sensors = sensors;
        _noise = noise;
        _means = new float[sensors];
        _slopes = new float[sensors * inputs];
        for (int at = 0; at < _slopes.Length; at++)
        {
            _slopes[at] = (Uniform() + 0.3f) * 2 / inputs;
        }
    }

    public Settings CreateSettings()
    {
        var inputs = new InputSettings[Inputs];
        var sensors = new SensorSettings[Sensors];
        for (int j = 0; j < inputs.Length; j++)
        {
            inputs[j] = new InputSettings("x", -Range / 2, Range / 2, 0, 0.1f);
        }

        for (int i = 0; i < sensors.Length; i++)
        {
            sensors[i] = new SensorSettings("s", _noise)
            {
                Min = -1,
                Max = 0.5f,
                Curvature = Bend(i) * Range * Range,
            };
        }

        return new Settings(inputs, sensors) { MaxRounds = Inputs < LargeInputs ? 0 : LargeRounds };
    }

    public float Value(float[] position)
    {
        float sum = 0;
        foreach (float x in position)
        {
            sum += (x - Centre) * (x - Centre);
        }

        return sum / 2;
    }

    public void Gradient(float[] position, float[] gradient)
    {
        for (int j = 0; j < position.Length; j++)
        {
            gradient[j] = position[j] - Centre;
        }
    }

    public float TrueValue(int sensor, float[] position)
    {
        float sum = 0;
        int at = sensor * Inputs;
        foreach (float x in position)
        {
            sum += (_slopes[at++] + Bend(sensor) * x) * x;
        }

        return sum;
    }

    /// <summary>One reading's error: uniform, with the declared noise as its standard deviation.</summary>
    public float DrawNoise() => 1.7320508f * _noise * Uniform();

    public void Report(Optimizer optimizer)
    {
        long count = optimizer.ReadingsWanted;
        if (count == 0)
        {
            return;
        }

        float averaging = (float)System.Math.Sqrt(count);
        for (int i = 0; i < _means.Length; i++)
        {
            _means[i] = TrueValue(i, optimizer.Position) + DrawNoise() / averaging;
        }

        optimizer.ReportMean(_means, count);
    }

    // Every sensor of a curved plant bends, which is the dearest case.
    private float Bend(int sensor) => _curved ? (1 + sensor % 4) * 0.08f / Inputs : 0;

    private float Uniform() => (_random = _random * 48271 % 2147483647) / 1073741823.5f - 1;
}
