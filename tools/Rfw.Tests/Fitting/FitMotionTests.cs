using MathNet.Numerics.Distributions;
using ReliableFW.Nano;
using Rfw.Plants;

namespace Tests;

/// <summary>Logs that were taken while the plant moved.</summary>
public class FitMotionTests : Scratch
{
    private const string Draft = """
        name = "heater"
        objective.maximize = "heater"
        [[input]]
        name = "heater"
        min = 0
        max = 100
        start = 20
        probe = 5
        [[sensor]]
        name = "temp"
        unit = "°C"
        max = 70

        """;

    private static readonly MovingLog Steps = new();

    private static readonly double[] Ramp = [.. Enumerable.Range(0, 201).Select(k => k / 2.0)];

    [Theory]
    [InlineData("steps-lag")]
    [InlineData("sweep-lag")]
    [InlineData("degC")]
    public void TheLagIsFittedWithTheFormula(string log)
    {
        Plant plant = Pasted(File.ReadAllText(Checkout.PathOf($"tools/Rfw.Tests/LogFiles/{log}.csv")));
        Assert.Equal(21, plant.Truth[0].At([0.0]), 0.2);
        Assert.Equal(81, plant.Truth[0].At([100.0]), 0.5);
        Assert.Equal(180_000, Assert.Single(plant.DynamicsOf(0).Lags), 3000.0);
        Assert.InRange(SensorOf(plant).ResponseMilliseconds, 414_500, 600_000);
        Assert.InRange(SensorOf(plant).Noise, 0.1, 0.2);
        Assert.Equal((0, 0), (SensorOf(plant).Overshoot, SensorOf(plant).Resolution));
        Assert.Equal(3000, plant.Settings.SampleMilliseconds);
    }

    [Theory]
    [InlineData("one lag", 0)]
    [InlineData("dead time", 0)]
    [InlineData("two lags", 0)]
    [InlineData("slow tail", 0)]
    [InlineData("overshoot", 0.261)]
    public void WhatIsProposedIsTrueOfTheResponse(string shape, double overshoot)
    {
        Func<double, double> Mixed(double share, double lag, double other) =>
            time => (share * MovingLog.Lag(lag)(time)) + ((1 - share) * MovingLog.Lag(other)(time));
        Func<double, double> step = shape switch
        {
            "one lag" => MovingLog.Lag(60),
            "dead time" => MovingLog.Lag(40, dead: 20),
            "two lags" => Mixed(1.5, 60, 20),
            "slow tail" => Mixed(0.7, 10, 100),
            _ => Mixed(1.4, 5, 60),
        };
        for (int seed = 1; seed <= 3; seed++)
        {
            Plant plant = Pasted((Steps with { Step = step }).Text(seed));
            double response = SensorOf(plant).ResponseMilliseconds / 1000.0;
            Assert.True(IsResponse(response, step) && !IsResponse(response / 2, step), $"{response} s");
            Assert.InRange(SensorOf(plant).Overshoot, overshoot, 1.5 * overshoot);
            Assert.Equal(81, plant.Truth[0].At([100.0]), 0.5);
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(30, 1)]
    [InlineData(-20, 1)]
    [InlineData(10, 3)]
    public void ABendBehindALagIsFoundAndCovered(double size, double rate)
    {
        double Settled(double heater) => 30 + (0.3 * heater) - (size * Math.Exp(-rate * heater / 100));
        double curvature = Math.Abs(size) * rate * rate / 2;
        for (int seed = 1; seed <= 3; seed++)
        {
            Plant plant = Pasted((Steps with { Settled = Settled }).Text(seed));
            Assert.InRange(SensorOf(plant).Curvature, curvature, (5 * curvature) + 2);
            Assert.All(Steps.Levels, heater => Assert.Equal(Settled(heater), plant.Truth[0].At([heater]), 0.4));
        }
    }

    [Fact]
    public void WhateverIsOfferedFromARandomLogIsNearTheTruth()
    {
        List<string> wrong = [];
        int offered = 0;
        for (int seed = 1; seed <= 120; seed++)
        {
            var random = new Random(seed);
            double lag = 10 * Math.Pow(60, random.NextDouble()),
                bend = seed % 2 * 20 * (random.NextDouble() - 0.5);
            MovingLog log = (seed % 3) switch
            {
                0 => Steps with { Levels = Ramp, Hold = 3 },
                1 => Steps with { Levels = [0, 25, 50, 75, 100], Hold = 120 },
                _ => Steps with { Hold = 90 },
            } with
            {
                Step = MovingLog.Lag(lag, dead: random.Next(2) * 0.2 * lag),
                Settled = heater => 21 + (0.6 * heater) + (bend * Math.Pow(heater / 100, 2)),
                Noise = 0.03 * Math.Pow(15, random.NextDouble()),
            };
            string output = Fit(log.Text(seed)).Output;
            if (output.Contains("simulate ="))
            {
                offered++;
                Plant plant = PlantFile.Load(Write("pasted.toml", Draft + output));
                double error = log.Levels.Max(heater => Math.Abs(plant.Truth[0].At([heater]) - log.Settled(heater)));
                bool isNear = error < (output.Contains("Log the way back too") ? 0.15 : 0.05) * (60 + bend);
                if (!isNear || !IsResponse(SensorOf(plant).ResponseMilliseconds / 1000.0, log.Step))
                {
                    wrong.Add($"seed {seed}: a lag of {lag} s, a bend of {bend}, noise {log.Noise}, off by {error}\n{output}");
                }
            }
        }

        Assert.True(wrong.Count == 0, $"{offered} offered\n" + string.Join('\n', wrong));
        Assert.InRange(offered, 60, 120);
    }

    [Fact]
    public void ReadingsInStepsGiveAResolution()
    {
        SensorSettings sensor = SensorOf(Pasted((Steps with { Noise = 0.043, Resolution = 0.3223 }).Text(1)));
        Assert.Equal(0.3223, sensor.Resolution, 0.001);
        Assert.InRange(sensor.Noise, 0.043, 0.17);
    }

    [Fact]
    public void WhatWandersGoesToTheToleranceAndNotTheNoise()
    {
        SensorSettings sensor = SensorOf(Pasted((Steps with { Disturbance = time => 0.4 * Math.Sin(time / 15) }).Text(1)));
        Assert.InRange(sensor.Tolerance, 0.4, 1);
        Assert.InRange(sensor.Noise, 0.1, 0.2);
    }

    [Fact]
    public void APlantThatWasStillWarmingUpIsFittedToo()
    {
        Plant plant = Pasted((Steps with { Disturbance = time => 15 * Math.Exp(-time / 60) }).Text(1));
        Assert.Equal(21, plant.Truth[0].At([0.0]), 0.3);
        Assert.Equal(81, plant.Truth[0].At([100.0]), 0.3);
    }

    [Fact]
    public void InputsOfDifferentSpeedsGiveTheLongerResponseAndAnOvershoot()
    {
        var random = new Random(1);
        (double heater, double fan, double heat, double wind) = (0, 0, 0, 0);
        string log = "time,heater,fan,temp\n";
        for (int time = 0; time < 2000; time += 4)
        {
            (heater, fan) = time % 100 == 96 ? (time / 100 * 40 % 100 * 1.25, time / 100 % 6 * 20) : (heater, fan);
            log += $"{time},{heater},{fan},{Normal.Sample(random, 40 + (0.4 * heat) - (0.2 * wind), 0.1):F3}\n";
            (heat, wind) = (double.Lerp(heater, heat, Math.Exp(-4 / 70.0)), double.Lerp(fan, wind, Math.Exp(-4 / 10.0)));
        }

        string fanned = "[[input]]\nname = 'fan'\nmin = 0\nmax = 100\nstart = 0\nprobe = 5\n[[sensor]]";
        SensorSettings sensor = SensorOf(Pasted(log, Draft.Replace("[[sensor]]", fanned)));
        Assert.InRange(sensor.ResponseMilliseconds, 161_200, 250_000);

        // Equal and opposite effects through these lags stray by 0.62 of one of them.
        Assert.InRange(sensor.Overshoot, 0.31, 0.5);
    }

    [Fact]
    public void ALongLogIsThinned()
    {
        Plant plant = Pasted((Steps with { Hold = 3000, Spacing = 1 }).Text(1));
        Assert.Equal(60_000, Assert.Single(plant.DynamicsOf(0).Lags), 1000.0);
    }

    [Fact]
    public void APauseOfTheLoggerHidesNoLag()
    {
        MovingLog log = Steps with { Step = MovingLog.Lag(15), Stamp = time => $"{time + (time > 590 ? 200_000 : 0)}" };
        Assert.Equal(15_000, Assert.Single(Pasted(log.Text(1)).DynamicsOf(0).Lags), 500.0);
    }

    [Fact]
    public void TimeMayComeInAnyUnitOrAsAClock()
    {
        var late = new DateTime(2024, 3, 9, 23, 55, 0);
        MovingLog[] logs =
        [
            Steps with { TimeHeading = "millis", Stamp = time => $"{1000 * time}" },
            Steps with { TimeHeading = "elapsed_min", Stamp = time => $"{time / 60.0}" },
            Steps with { TimeHeading = "Time", Stamp = time => $"{late.AddSeconds(time):HH:mm:ss}" },
            Steps with { TimeHeading = "Timestamp", Stamp = time => $"{late.AddSeconds(time):s}Z" },
            Steps with { TimeHeading = "Date", Stamp = time => $"{late.AddSeconds(time):M/d/yyyy h:mm:ss tt}" },
        ];
        Assert.All(logs, log => Assert.Equal(Fit(Steps.Text(1)), Fit(log.Text(1))));

        string bare = (logs[0] with { TimeHeading = "time" }).Text(1);
        string[] numbers = ["--column", "time=1", "--column", "heater=2", "--column", "temp=3", "--time-unit", "ms"];
        Assert.Contains("taken as seconds", Fit(bare).Output);
        Assert.Equal(Fit(Steps.Text(1)), Fit(bare, "--time-unit", "ms"));
        Assert.Equal(Fit(Steps.Text(1)), Fit(bare.Split('\n', 2)[1], numbers));
    }

    [Fact]
    public void NoFormulaIsOfferedFromALogThatCannotTellLagFromShape()
    {
        MovingLog[] logs =
        [
            Steps with { Levels = [0, 100], Hold = 90, Step = MovingLog.Lag(3000) },
            Steps with { Levels = Ramp, Hold = 3, Step = MovingLog.Lag(6000) },
            Steps with { Levels = Ramp, Hold = 3, Step = _ => 1, Settled = heater => heater * heater / 200 },
        ];
        Assert.All(logs, log => IsWithheld(log.Text(1), "cannot tell lag from shape", "hold one step of each"));
        Assert.Matches(@"simulate = .*\^2", Fit(logs[2].Text(1), "--settled").Output);
    }

    [Fact]
    public void NoFormulaIsOfferedThatMissesTheReadings()
    {
        IsWithheld((Steps with { Disturbance = time => 20 * Math.Sin(time / 37) }).Text(1));
        IsWithheld((Steps with { Levels = [50], Hold = 600, Disturbance = time => -30 * Math.Exp(-time / 60) }).Text(1));
    }

    [Fact]
    public void ALagWithNoUsableTimeAsksForOne()
    {
        IsWithheld((Steps with { TimeHeading = "row" }).Text(1), "trail the inputs", "--column time=HEADING");
        IsWithheld((Steps with { Stamp = time => $"{time % 600}" }).Text(1), "time goes back on line 202");
        IsWithheld((Steps with { Stamp = _ => "noon" }).Text(1), "'noon', cannot be read");
    }

    [Fact]
    public void SettledRowsAreNotTakenForALag()
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            MovingLog steps = Steps with { Step = _ => 1 },
                untimedSweep = steps with { Levels = Ramp, Hold = 3, Settled = x => x * x / 200, TimeHeading = "row" };
            Assert.Equal(0, SensorOf(Pasted(steps.Text(seed))).ResponseMilliseconds);
            Assert.Equal(50, Pasted(untimedSweep.Text(seed)).Truth[0].At([100.0]), 0.2);
        }
    }

    [Fact]
    public void AFilesOwnTimingIsKept()
    {
        string Output(string timing) =>
            Succeeds("fit", Write("log.csv", Steps.Text(1)), "--plant", Write("p.toml", timing + Draft));
        Assert.DoesNotContain("sample_ms", Output("timing.sample_ms = 50\n"));
        Assert.Contains("# In the [timing] table, add: sample_ms", Output("timing.settle_ms = 50\n"));
    }

    private static bool IsResponse(double seconds, Func<double, double> step) =>
        Enumerable.Range(5, 40).All(k => Math.Abs(1 - step(k * seconds / 10)) <= Math.Pow(10, -k / 10.0));

    private static SensorSettings SensorOf(Plant plant) => plant.Settings.Sensors[0];

    private (int Code, string Output, string Error) Fit(string log, params string[] options) =>
        Rfw(["fit", Write("log.csv", log), "--plant", Write("draft.toml", Draft), .. options]);

    // `rfw check` must accept whatever is pasted, and advise no change to it.
    private Plant Pasted(string log, string draft = Draft)
    {
        string output = Succeeds("fit", Write("log.csv", log), "--plant", Write("draft.toml", draft));
        Assert.DoesNotMatch("safe but slow|type:|Remove", Succeeds("check", Write("pasted.toml", draft + output)));
        return PlantFile.Load(In("pasted.toml"));
    }

    private void IsWithheld(string log, params string[] words)
    {
        (int code, string output, _) = Fit(log);
        Assert.True(code == 1 && output.Split('\n').All(line => line is "" or ['#', ..]), output);
        Assert.DoesNotContain("Paste", output);
        Assert.All(words.Append("No formula is proposed"), expected => Assert.Contains(expected, output));
    }
}
