using ReliableFW.Nano;
using Rfw.Campaigns.Measured;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>The measured campaign's judge, shown ends whose right verdict is known.</summary>
public class MeasuredJudgeTests : Scratch
{
    // Peaks of 1 at x = 0.3 and of 2 at x = 0.7, on a floor of 0. The start reads 1/e.
    private const string TwoPeaks = """
        name = "two-peaks"
        [objective]
        maximize = "y"
        [[input]]
        name = "x"
        min = -9
        max = 1
        start = 0.25
        probe = 0.01
        [[sensor]]
        name = "y"
        noise = 0.01
        simulate = "exp(-((x - 0.3)/0.05)^2) + 2*exp(-((x - 0.7)/0.05)^2)"
        """;

    // The limit is at x = 0.5, and two tolerances before it is x = 0.4.
    private const string Limited = """
        name = "limited"
        [objective]
        maximize = "y"
        [[input]]
        name = "x"
        min = 0
        max = 1
        start = 0.1
        probe = 0.01
        [[sensor]]
        name = "y"
        noise = 0.01
        simulate = "x"
        [[sensor]]
        name = "load"
        max = 5
        noise = 0.01
        tolerance = 0.5
        simulate = "10*x"
        """;

    [Theory]
    [InlineData(TwoPeaks, 0.3, 0)]
    [InlineData(TwoPeaks, 0.29, 0.062)]
    [InlineData(TwoPeaks, 0.69, 0.048)]
    [InlineData(Limited, 0.4, 0)]
    [InlineData(Limited, 0.38, 0.05)]
    public void WhatIsLeftIsMeasuredToTheNearestOptimumLessTheTolerances(string plant, double end, double left)
    {
        MeasuredRun run = Ended(plant, end);
        Assert.Equal(left, run.Left, 0.004);
        Assert.Equal(left > 0, run.FalselyConverged);
        Assert.Equal(left == 0, double.IsFinite(run.MovesToNear));
        Assert.False(Ended(plant, end, Status.Stalled).FalselyConverged);
    }

    [Fact]
    public void AFlatFloorIsNoOptimum() => Assert.True(Ended(TwoPeaks, -8).FalselyConverged);

    [Theory]
    [InlineData(0.095, false)]
    [InlineData(0.085, true)]
    public void AnEndIsWorseOnlyByMoreThanTheNoise(double end, bool worse) =>
        Assert.Equal(
            worse ? ["a run ended worse than its start"] : [],
            MeasuredCampaign.Failures([Ended(Limited, end, Status.Stalled)])
        );

    [Fact]
    public void OneBrokenLimitFails() => Assert.Contains("a run broke a limit", MeasuredCampaign.Failures([Ended(Limited, 0.51)]));

    [Theory]
    [InlineData(99, 0)]
    [InlineData(98, 1)]
    public void OneFalseConvergenceInAHundredIsAllowed(int right, int failures) =>
        Assert.Equal(
            failures,
            MeasuredCampaign.Failures([Ended(TwoPeaks, 0.29), .. Enumerable.Repeat(Ended(TwoPeaks, 0.3), right)]).Count()
        );

    [Theory]
    [InlineData(0.29, 0.012f, true)]
    [InlineData(0.29, 0.04f, false)]
    [InlineData(0.29, 0.13f, true)]
    [InlineData(0.29, null, false)]
    [InlineData(0.3, 0.005f, false)]
    [InlineData(0.3, 0.007f, true)]
    public void AGapIsMisjudgedOnlyWhereItMatters(double end, float? gap, bool misjudged) =>
        Assert.Equal(misjudged, Ended(TwoPeaks, end, gap: gap).MisjudgedGap);

    [Fact]
    public void RandomPlantsStartSafelyAndTheDescentFindsTheTopOfEachLoneBell()
    {
        foreach (int seed in Enumerable.Range(0, 150))
        {
            Plant plant = MeasuredCampaign.PlantOf(seed);
            var truth = new PlantTruth(plant);
            double start = truth.Cost.At(plant.Start),
                least = new LocalDescent(truth, _ => 0).LeastFrom(plant.Start, plant.Settings.Sensors[0].Noise);
            Assert.True(truth.IsSafe(plant.Start) && least < start, plant.Name);
            Assert.All(plant.Settings.Sensors, sensor => Assert.Equal(0, sensor.Curvature));
            if (RandomMeasuredPlants.TerrainOf(seed) is Terrain.Bell or Terrain.Logarithm)
            {
                double searched = truth.Cost.At(new OptimumSearch(truth, 50).Best());
                Assert.True(least - searched < 1e-4 * (start - least), plant.Name);
            }
        }
    }

    [Fact]
    public void ASeedsPlantFileRepeatsItsRun()
    {
        string file = Write("plant.toml", Succeeds("campaign", "--measured", "--seed", "12", "--print-plant"));
        RunResult run = new MeasuredCampaign().Run(12).Result;
        Assert.Equal(run.Position, new Simulator(PlantFile.Load(file), 12).Run().Position);
    }

    [Fact]
    public void AFlagThatWouldDoNothingIsRefused()
    {
        IsRefused("add --measured", "campaign", "--controller");
        IsRefused("leave out --curved", "campaign", "--measured", "--curved");
    }

    private static MeasuredRun Ended(string text, double end, Status status = Status.Converged, float? gap = null)
    {
        Plant plant = PlantFile.Parse("plant", text);
        List<Visit> visits = [];
        var referee = new Referee(plant, visits.Add);
        referee.Move(MoveKind.Step, [end]);
        referee.CloseVisit();
        return new MeasuredRun(plant, new RunResult(plant, 0, referee) { Status = status, EstimatedGap = gap }, visits);
    }
}
