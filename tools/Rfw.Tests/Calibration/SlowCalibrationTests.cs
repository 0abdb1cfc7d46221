using ReliableFW.Nano;
using Rfw.Plants;

namespace Tests;

/// <summary>`rfw calibrate` on virtual boards whose sensors lag, overshoot or read in steps.</summary>
public class SlowCalibrationTests : Calibrating
{
    private const string Unwired = """
        name = "heater"
        objective.maximize = "heater"
        timing = { settle_ms = 2000, sample_ms = 20 }
        input = [{ name = "heater", min = 0, max = 100, start = 20, probe = 8 }]

        """;

    [Theory]
    [InlineData("1")]
    [InlineData("2")]
    [InlineData("3")]
    public void AQuickPlantGetsNoneOfTheKeys(string seed)
    {
        Starter();
        Assert.All(Calibrated("--seed", seed), s => Assert.True(s is { ResponseMilliseconds: 0, Overshoot: 0, Resolution: 0 }));
        Assert.InRange(PlantFile.Load(In("plant.toml")).Settings.SettleMilliseconds, 1400, 4000);
    }

    /// <summary>The least response time is that of the slowest lag, or twice the time until 32% is left.</summary>
    [Theory]
    [InlineData("simulate_lag_ms = 5000", 11_513)]
    [InlineData("simulate_lag_ms = 20000", 46_052)]
    [InlineData("simulate_lag_ms = [4000, 4000]", 18_890)]
    [InlineData("simulate_lag_ms = 1000\nsimulate_dead_ms = 6000", 14_303)]
    public void TheResponseIsWrittenNoShorterThanItIs(string truth, int least)
    {
        Heater(truth);
        SensorSettings sensor = Calibrated().Single();
        Assert.InRange(sensor.ResponseMilliseconds, least, 2 * least);
        Assert.True(sensor is { Overshoot: 0, Resolution: 0 });
    }

    /// <summary>1 - 1.4 exp(-t/0.5 s) + 0.4 exp(-t/6 s) passes its end by 0.261.</summary>
    [Fact]
    public void AnOvershootIsWrittenWithTheResponseOfItsTail()
    {
        Heater("simulate_lag_ms = 500\nsimulate_overshoot = { share = 0.4, lag_ms = 6000 }");
        SensorSettings sensor = Calibrated().Single();
        Assert.InRange(sensor.Overshoot, 0.261, 0.45);
        Assert.InRange(sensor.ResponseMilliseconds, 13_816, 25_000);
    }

    [Fact]
    public void StepsAreWrittenWithTheNoiseBeforeRounding()
    {
        Heater("simulate_lag_ms = 5000\nsimulate_step = 0.5", noise: 0.06);
        SensorSettings sensor = Calibrated().Single();
        Assert.InRange(sensor.Resolution, 0.5, 0.53);
        Assert.InRange(sensor.Noise, 0.06, 0.25);
        Assert.InRange(sensor.ResponseMilliseconds, 11_513, 25_000);
    }

    [Fact]
    public void AShortResponseIsRaisedAndNoOvershootOrResolutionIsLowered()
    {
        Heater("simulate_lag_ms = 5000\nsimulate_step = 0.5\nresponse_ms = 3000\novershoot = 0.2\nresolution = 0.7", noise: 0.06);
        Assert.True(Calibrated().Single() is { ResponseMilliseconds: >= 11_513, Overshoot: 0.2f, Resolution: 0.7f });
    }

    /// <summary>Over the shortest hold, this tail would pass for no more than a little drift.</summary>
    [Fact]
    public void ADeclaredResponseIsNotLoweredByAHoldTooShortToShowIt()
    {
        Heater("simulate_lag_ms = 500\nsimulate_overshoot = { share = -0.1, lag_ms = 150000 }\nresponse_ms = 350000");
        Assert.InRange(Calibrated().Single().ResponseMilliseconds, 345_388, 700_000);
    }

    [Fact]
    public void AQuickSensorBesideASlowOneGetsAResponseToo()
    {
        Write("plant.toml", File.ReadAllText(Starter()).Replace("pin = 34", "simulate_lag_ms = 4000\npin = 34"));
        Assert.True(Calibrated() is [{ ResponseMilliseconds: > 9210 and < 18_000 }, { ResponseMilliseconds: > 460 and < 1500 }]);
    }

    [Fact]
    public void WithoutAFileTheKeysArePrinted()
    {
        string path = Heater("simulate_lag_ms = 500\nsimulate_overshoot = { share = 0.4, lag_ms = 6000 }\nsimulate_step = 0.3");
        string output = Calibrate("", "--virtual", path, "--watch", "10").Output;
        Assert.InRange(Values(output, "response_ms").Single(), 13_816, 35_000);
        Assert.InRange(Values(output, "overshoot").Single(), 0.261, 0.5);
        Assert.InRange(Values(output, "resolution").Single(), 0.3, 0.32);
    }

    [Fact]
    public void ASeedGivesTheSameResultsAtAnySpeed()
    {
        string path = Heater("simulate_lag_ms = 500");
        string Output(string speed) => Succeeds("calibrate", "--virtual", path, "--watch", "10", "--speed", speed);
        Assert.Equal(Output("1000"), Output("100"));
    }

    [Fact]
    public void TheTableFitsEightyColumnsWithManySensorsAndLongNames()
    {
        string Sensor(int i) =>
            $"[[sensor]]\nname = \"the_temperature_of_bearing_{i}\"\nmax = 70\nnoise = 0.1\nsimulate = \"22 + 0.7*heater\"\n";
        string path = Write("many.toml", Unwired + string.Concat(Enumerable.Range(0, 5).Select(Sensor)));
        string output = Calibrate("", "--virtual", path, "--watch", "10", "--no-step", "--inject", "hum=50@0").Output;
        string[] table = [.. output.Split('\n').Where(line => line.StartsWith('|'))];
        Assert.All(table, line => Assert.InRange(line.Length, 1, 79));
        Assert.Equal(5, table.Where(line => line.StartsWith("| mean", StringComparison.Ordinal)).Sum(row => row.Count('|') - 2));
    }

    private string Heater(string truth, double noise = 0.1) =>
        Write(
            "plant.toml",
            FormattableString.Invariant(
                $"""
                name = "heater"
                [objective]
                maximize = "heater"
                [board]
                chip = "esp32"
                [timing]
                settle_ms = 2000
                sample_ms = 20
                [[input]]
                name = "heater"
                min = 0
                max = 100
                start = 20
                probe = 8
                pin = 18
                [[sensor]]
                name = "temperature"
                max = 70
                noise = 0.3
                tolerance = 0.5
                pin = 34
                calibration = [[100, 0], [2880, 90]]
                simulate = "22 + 0.7*heater"
                simulate_noise = {noise}
                {truth}

                """
            )
        );

    // Keeps every table, and agrees to the steps.
    private SensorSettings[] Calibrated(params string[] args)
    {
        (int code, string output, string error) = Calibrate(
            "\n\n\n",
            ["--write", In("plant.toml"), "--virtual", "--watch", "10", .. args]
        );
        Assert.True(code == 0, output + error);
        return PlantFile.Load(In("plant.toml")).Settings.Sensors;
    }
}
