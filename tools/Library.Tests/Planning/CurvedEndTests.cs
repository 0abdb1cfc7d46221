using ReliableFW.Nano;
using Rfw.Campaigns.Measured;
using Rfw.Plants;
using Rfw.Simulation;
using static System.FormattableString;

namespace Tests;

/// <summary>How runs end on curved plants and measured costs.</summary>
public class CurvedEndTests
{
    [Fact]
    public void RandomMeasuredCostsEndNoWorseAndSayConvergedTruly()
    {
        MeasuredRun[] runs = new MeasuredCampaign().Run(1, 150);
        Assert.Empty(MeasuredCampaign.Failures(runs));
        Assert.InRange(runs.Count(run => run.Converged), 130, 150);
    }

    [Fact]
    public void ACostThatIsFlatEverywhereEndsWithNoSlopeAndNoEstimate() =>
        Assert.All(Runs(Measured("3 + 0*x")), run => Assert.True(run is { Status: Status.NoSlope, EstimatedGap: null }, $"{run}"));

    [Theory]
    [InlineData("exp(-((x - 0.3)^2 + (y - 0.6)^2)/0.05)")]
    [InlineData("exp(-((x - 0.8)^2 + (y - 0.2)^2)/0.04)")]
    [InlineData("1 - ((x - 0.3)^2/0.04 - 1)^2 - (y - 0.6)^2")]
    public void ThePeakIsFoundFromItselfFromAPlainAndFromASaddle(string reading) =>
        Assert.All(Runs(Measured(reading)), run => Assert.InRange(run.Cost.Value, 0.99, 1));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WholeNumbersDoNotConvergeOneSafeStepFromABetterSetting(bool measured)
    {
        bool[] converged = Seeds.Each(1, 40, seed =>
        {
            Plant plant = WholeNumbers(new Random(seed), measured);
            TrueLimit limit = TrueLimit.AllOf(plant).Single();
            RunResult run = new Simulator(plant, seed).Run();
            Assert.Equal(0, run.Violations);
            (double a, double b) = (run.Position["a"], run.Position["b"]);
            double[][] neighbours = [[a + 1, b], [a - 1, b], [a, b + 1], [a, b - 1]];
            double least = 0.01 * (plant.Objective.At(plant.Start) - run.Cost.Value);
            bool better = neighbours.Any(next =>
                next.All(x => x is >= 0 and <= 12) && limit.Slack(next, 0) > 0.1 && plant.Objective.At(next) < run.Cost - least
            );
            Assert.False(run.Status == Status.Converged && better, $"{run} at {a}, {b}");
            return run.Status == Status.Converged;
        });
        Assert.InRange(converged.Count(x => x), 24, 40);
    }

    private static RunResult[] Runs(Plant plant) => Seeds.Each(1, 9, seed => new Simulator(plant, seed).Run());

    private static Plant Measured(string reading) =>
        PlantFile.Parse(
            "measured",
            $$"""
            name = "measured"
            objective = { maximize = "reading" }
            input = [
              { name = "x", min = 0, max = 1, start = 0.3, probe = 0.03 },
              { name = "y", min = 0, max = 1, start = 0.6, probe = 0.03 },
            ]
            sensor = [{ name = "reading", noise = 0.002, simulate = "{{reading}}" }]
            """
        );

    private static Plant WholeNumbers(Random random, bool measured)
    {
        double Between(double low, double high) => Math.Round(low + ((high - low) * random.NextDouble()), 2);
        string cost = Invariant($"(a - {Between(3, 11)})^2 + {Between(0.5, 2)}*(b - {Between(3, 11)})^2"),
            meter = measured ? $$""", { name = "meter", noise = 0.05, simulate = "{{cost}}" }""" : "";
        return PlantFile.Parse(
            "whole",
            Invariant(
                $$"""
                name = "whole"
                objective = { minimize = "{{(measured ? "meter" : cost)}}" }
                input = [
                  { name = "a", min = 0, max = 12, start = 1, probe = 1, resolution = 1 },
                  { name = "b", min = 0, max = 12, start = 1, probe = 1, resolution = 1 },
                ]
                sensor = [{ name = "load", max = {{Between(9, 20)}}, noise = 0.02, curvature = 1.5, simulate = "a + 0.7*b + 0.01*a^2" }{{meter}}]
                """
            )
        );
    }
}
