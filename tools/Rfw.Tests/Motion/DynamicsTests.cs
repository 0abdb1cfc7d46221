using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;
using MathNet.Numerics.Statistics;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class DynamicsTests : MotionScratch
{
    [Theory]
    [InlineData(600.0)]
    [InlineData(600.0, 86.0)]
    [InlineData(600.0, 600.0)]
    [InlineData(50.0, 600.0, 200.0)]
    [InlineData(300.0, 300.0, 300.0)]
    [InlineData(300.0, 300.0000001, 299.99)]
    [InlineData(300.0, 20.0, 20.0)]
    public void LagsInARowFollowTheirEquationsWhateverTheStep(params double[] lags)
    {
        Vector<double> Rates(double time, Vector<double> y) =>
            y.MapIndexed((k, value) => ((k == 0 ? 1 : y[k - 1]) - value) / lags[k]);
        double expected = RungeKutta.FourthOrder(Vector<double>.Build.Dense(lags.Length), 0, 900, 4001, Rates)[^1][^1];
        Assert.All([1, 7, 900], steps =>
        {
            var chain = new LagChain(lags);
            chain.Add(1);
            for (int step = 0; step < steps; step++)
            {
                chain.Advance(900.0 / steps);
            }

            Assert.Equal(expected, 1 - chain.Behind, 1e-9);
        });
    }

    [Theory]
    [InlineData("simulate_lag_ms = 2000", "", 2000, 0.632121)]
    [InlineData("simulate_lag_ms = 0", "", 0, 1)]
    [InlineData("simulate_lag_ms = 2000\nsimulate_dead_ms = 505", "", 505, 0)]
    [InlineData("simulate_lag_ms = 2000\nsimulate_dead_ms = 505", "", 2505, 0.632121)]
    [InlineData(Overshoots, "", 2000, 1.260971)]
    [InlineData("response_ms = 3000", "", 3000, 0.9)]
    [InlineData("response_ms = 3000", "[simulation]\nlag_ms = 700", 700, 0.632121)]
    [InlineData("simulate_lag_ms = 2000", "[simulation]\nlag_ms = 700", 2000, 0.632121)]
    [InlineData("simulate_step = 0.1", "", 6000, 0.632121)]
    public void AStepArrivesAsTheKeysSay(string keys, string tables, int milliseconds, double share)
    {
        var motion = new PlantInMotion(PlantFile.Load(Heater(keys, tables: tables)), [20], 1);
        motion.MoveTo([30]);
        motion.AdvanceTo(milliseconds);
        Assert.Equal(36 + (7 * share), motion.Truth(0), 1e-4);
        Assert.Equal(43, motion.Settled(0), 1e-9);
    }

    [Fact]
    public void DriftIsNotLaggedAndAWarmUpIs()
    {
        string path = Heater("simulate_lag_ms = 5000\nsimulate_initial = 22", formula: "22 + 0.7*heater + time");
        var motion = new PlantInMotion(PlantFile.Load(path), [20], 1);
        Assert.Equal(22, motion.Truth(0), 1e-9);
        motion.AdvanceTo(5000);
        Assert.Equal(36 + 5 - (14 / Math.E), motion.Truth(0), 1e-9);
    }

    [Fact]
    public void APeakBetweenTwoSamplesIsSeen()
    {
        var motion = new PlantInMotion(PlantFile.Load(Heater(Overshoots + "\nsimulate_dead_ms = 100000")), [20], 1);
        double peak = 0;
        motion.OnChange = () => peak = Math.Max(peak, motion.Truth(0));
        motion.MoveTo([30]);
        motion.AdvanceTo(1_000_000);
        Assert.Equal(36 + (7 * 1.261), peak, 0.002);
    }

    [Fact]
    public void AnUndefinedPositionLeavesNoMark()
    {
        var motion = new PlantInMotion(PlantFile.Load(Heater("simulate_lag_ms = 10", formula: "sqrt(heater - 4)")), [20], 1);
        motion.MoveTo([0]);
        Assert.True(double.IsNaN(motion.Truth(0)));
        motion.MoveTo([29]);
        motion.AdvanceTo(1000);
        Assert.Equal(5, motion.Truth(0), 1e-9);
    }

    [Fact]
    public void NoiseComesBeforeTheRounding()
    {
        // 36 is on the edge between two steps.
        var motion = new PlantInMotion(PlantFile.Load(Heater("resolution = 8\nsimulate_noise = 0.01")), [20], 1);
        double[] readings = [.. Enumerable.Range(0, 1000).Select(_ => motion.Read(0))];
        Assert.Equal([32, 40], readings.Distinct().Order());
        Assert.Equal(36, readings.Mean(), 0.5);
    }

    [Fact]
    public void TheVirtualBoardReadsTheLaggedStepsThroughItsConverter()
    {
        Plant plant = PlantFile.Load(
            Heater("simulate_lag_ms = 500\nsimulate_step = 2\nsimulate_noise = 0\nsimulate_initial = 30.5")
        );
        var rig = new VirtualRig(BoardFitting.Fit(plant, Chip.Esp32, _ => { }), 1, autostart: true);
        List<float> readings = [];
        while (rig.Milliseconds < 3000)
        {
            rig.Step();
            readings.Add(rig.Controller.LatestReading(0));
        }

        float[] levels = [.. readings.Where(float.IsFinite).Distinct()];
        Assert.Equal([30f, 32, 34, 36], levels, (a, b) => Math.Abs(a - b) < 0.4);
    }

    [Fact]
    public void TheKitFollowsItsEmulatorsEquations()
    {
        const double Q1 = 40, Q2 = 60;
        static Vector<double> Rates(double time, Vector<double> y) =>
            Vector<double>.Build.Dense([
                (200 * Q1 / 5720) + ((21 - y[0]) / 20) - ((y[0] - y[1]) / 100),
                (100 * Q2 / 5720) + ((21 - y[1]) / 20) + ((y[0] - y[1]) / 100),
                (y[0] - y[2]) / 140,
                (y[1] - y[3]) / 140,
            ]);
        Vector<double>[] kit = RungeKutta.FourthOrder(Vector<double>.Build.Dense(4, 21), 0, 2000, 2001, Rates);
        var motion = new PlantInMotion(Checkout.Plant("tclab"), [0, 0], 1);
        motion.MoveTo([Q1, Q2]);
        for (int second = 0; second <= 2000; second++)
        {
            motion.AdvanceTo(1000 * second);
            Assert.All([0, 1], i => Assert.Equal(kit[second][2 + i], motion.Truth(i), second < 2000 ? 0.1 : 1e-4));
        }
    }

    [Theory]
    [InlineData("simulate_lag_ms = [1, 2, 3, 4]", "heater.toml:12: [[sensor]] simulate_lag_ms must be a time constant from 0")]
    [InlineData("simulate_lag_ms = []", "a list of up to 3")]
    [InlineData("simulate_lag_ms = -1", "a time constant from 0 to 1e9")]
    [InlineData("simulate_lag_ms = \"60 s\"", "must be a number, without quotes")]
    [InlineData("simulate_dead_ms = 1e10", "simulate_dead_ms must be from 0 to 1e9")]
    [InlineData("simulate_overshoot = 0.4", "must be a table, such as { share = 0.4, lag_ms = 60000 }")]
    [InlineData("simulate_overshoot = { share = 0.4 }", "lag_ms is missing")]
    [InlineData("simulate_overshoot = { share = 40, lag_ms = 1 }", "share must be from -1 to 10")]
    [InlineData("simulate_overshoot = { share = 0.4, lag = 1 }", "lag is not a known key")]
    [InlineData("simulate_step = -1", "simulate_step must be from 0")]
    public void ABadKeyIsRefusedWithItsRemedy(string keys, string cause) => IsRefused(cause, "check", Heater(keys));
}
