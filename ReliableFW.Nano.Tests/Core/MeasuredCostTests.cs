using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

/// <summary>A peak of 1 at (0.7, 0.4), read by a sensor that declares no curvature.</summary>
[TestClass]
public class MeasuredCostTests
{
    [TestMethod]
    [DataRow(1, 0)]
    [DataRow(2, 0)]
    [DataRow(3, 20)]
    public void ANarrowPeakIsClimbedWithNoAllocation(int seed, int levels)
    {
        Peak peak = new(seed, 1, levels);
        Assert.IsFalse(Garbage.IsMadeBy(peak.Run));
        Assert.IsTrue(peak.Optimizer.Status == Status.Converged);
        Check.Near(1, peak.Truth(), 0.01f);
    }

    [TestMethod]
    public void ACostThatNeverAnswersEndsWithNoSlope()
    {
        Peak peak = new(1, 0, 0);
        peak.Run();
        Assert.IsTrue(peak.Optimizer.Status == Status.NoSlope && peak.Optimizer.EstimatedGap == Optimizer.UnknownGap);
    }

    private sealed class Peak : IMeasuredObjective
    {
        public readonly Optimizer Optimizer;

        private const float Noise = 0.002f;

        private readonly Wedge _random;
        private readonly float _height;
        private readonly float[] _mean = new float[1];

        public Peak(int seed, float height, int levels)
        {
            _random = new Wedge(seed);
            _height = height;
            InputSettings input = new("x", 0, 1, 0.5f, 0.05f) { Resolution = levels == 0 ? 0 : 1f / levels };
            Optimizer = new(new Settings(new[] { input, input }, new[] { new SensorSettings("flux", Noise) }) { Maximize = true }, this);
        }

        public float Truth()
        {
            float x = Optimizer.Position[0] - 0.7f,
                y = Optimizer.Position[1] - 0.4f;
            return _height / (1 + 50 * (x * x + y * y));
        }

        public void Run()
        {
            Optimizer.Restart();
            while (Optimizer.Next() == Status.Running)
            {
                if (Optimizer.ReadingsWanted > 0)
                {
                    _mean[0] = Truth() + Noise * _random.Unit() / Scalar.Sqrt(Optimizer.ReadingsWanted);
                    Optimizer.ReportMean(_mean, Optimizer.ReadingsWanted);
                }
            }
        }

        public bool Uses(int sensor) => true;

        public float Value(float[] position) => position[2];

        public void Gradient(float[] position, float[] gradient)
        {
            Scalar.Clear(gradient);
            gradient[2] = 1;
        }
    }
}
