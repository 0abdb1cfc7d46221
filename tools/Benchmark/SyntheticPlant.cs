using ReliableFW.Nano;

namespace Benchmark;

/// <summary>A bowl whose centre lies outside a dense, slanted polytope, in any number of inputs and sensors.</summary>
internal sealed class SyntheticPlant : IObjective, ISensor, IActuator, IClock
{
    private const float Noise = 0.01f;

    private readonly float[] _slopes;
    private readonly float[] _means;
    private long _random;

    public SyntheticPlant(int inputs, int sensors, int seed)
    {
        _random = 48271L * seed;
        _means = new float[sensors];
        _slopes = new float[sensors * inputs];
        for (int at = 0; at < _slopes.Length; at++)
        {
            _slopes[at] = (Uniform() + 0.3f) * 2 / inputs;
        }
    }

    public long Milliseconds => 0;

    public Settings CreateSettings()
    {
        var inputs = new InputSettings[_slopes.Length / _means.Length];
        var sensors = new SensorSettings[_means.Length];
        for (int j = 0; j < inputs.Length; j++)
        {
            inputs[j] = new InputSettings("x", -2, 2, 0, 0.1f);
        }

        for (int i = 0; i < sensors.Length; i++)
        {
            sensors[i] = new SensorSettings("s", Noise) { Min = -1, Max = 0.5f };
        }

        return new Settings(inputs, sensors);
    }

    public void Gradient(float[] position, float[] gradient)
    {
        for (int j = 0; j < position.Length; j++)
        {
            gradient[j] = position[j] - 1.8f;
        }
    }

    public void Report(Optimizer optimizer)
    {
        long count = optimizer.ReadingsWanted;
        if (count == 0)
        {
            return;
        }

        float spread = Noise * (float)System.Math.Sqrt(3.0 / count);
        for (int i = 0, at = 0; i < _means.Length; i++)
        {
            _means[i] = spread * Uniform();
            foreach (float x in optimizer.Position)
            {
                _means[i] += _slopes[at++] * x;
            }
        }

        optimizer.ReportMean(_means, count);
    }

    // A controller is built only to weigh it, so the devices need do nothing.
    public ReadResult Read(out float value)
    {
        value = 0;
        return ReadResult.Failed;
    }

    public void Write(float position) { }

    private float Uniform() => (_random = _random * 48271 % 2147483647) / 1073741823.5f - 1;
}
