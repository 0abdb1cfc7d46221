using System.Reflection;
using DeviceBuild;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw;
using Rfw.Boards;
using Rfw.Generation;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class CurvedFirmwareTests : Scratch
{
    private const string Unsensed = """
        name = "p"
        board.chip = "esp32"
        define = { k = 0.5, mix = "k*a + b" }
        input = [
            { name = "a", min = 0, max = 2, start = 0.5, probe = 0.1, pin = 18 },
            { name = "b", min = 0, max = 1, start = 0.25, probe = 0.1, pin = 19 },
        ]
        limit = [
            { name = 'x"); //', formula = "mix", max = 1.5 },
            { name = "bent", formula = "tanh(a)/(1 + b²)", min = 0.1 },
            { name = "arch", formula = "a² + b", max = 4 },
        ]

        """;

    // No sensor has a simulate formula.
    private const string Measured =
        Unsensed
        + """
            objective.maximize = "abs(out)/mix + tan(b) + log10(1 + a) + min(out, 3) - max(b, débit)"
            sensor = [
                { name = "oil temp", max = 80, noise = 0.1, tolerance = 0.5, curvature = [7, 0.5], pin = 32, calibration = [[100, 0], [2900, 100]] },
                { name = "out", noise = 0.1, tolerance = 0.5, curvature = 2, pin = 33, calibration = [[100, 0], [2900, 100]] },
                { name = "débit", noise = 0.1, tolerance = 0.5, pin = 34, calibration = [[100, 0], [2900, 100]] },
            ]
            """;

    [Fact]
    public void TheFirmwareHasTheSimulatorsCostAndLimits()
    {
        Plant plant = PlantFile.Parse("p", Measured);
        Assembly compiled = GenerateTests.Compile([SettingsSource.Source(plant, plant.Wiring), ObjectiveSource.Write(plant)]);
        var settings = (Settings)
            compiled.GetType("ReliableFW.Nano.Firmware.Plant").GetMethod("CreateSettings").Invoke(null, null);
        var objective = (IMeasuredObjective)compiled.CreateInstance("ReliableFW.Nano.Firmware.PlantObjective");
        Assert.Equal([0, 2, 0], settings.Sensors.Select(sensor => sensor.Curvature));
        Assert.Equal([[7, 0.5f], null, null], settings.Sensors.Select(sensor => sensor.Curvatures));
        Assert.Equal([4, 0], settings.Limits[2].Curvatures.Select(entry => Math.Round(entry, 3)));
        Assert.Equal([false, true, true], Enumerable.Range(0, 3).Select(objective.Uses));

        FormulaObjective simulated = FormulaObjective.Of(plant);
        float[] point = [0.7f, 0.4f, 60, 2.5f, 9];
        Assert.Equal(Results(point, simulated.Value, simulated.Gradient), Results(point, objective.Value, objective.Gradient));
        static object Described(KnownLimit limit) =>
            (
                limit.Name,
                limit.Min,
                limit.Max,
                limit.Curvature,
                string.Join(' ', limit.Curvatures ?? []),
                limit.Tolerance,
                Results([0.7f, 0.4f], limit.Formula.Value, limit.Formula.Gradient)
            );
        Assert.Equal(plant.Settings.Limits.Select(Described), settings.Limits.Select(Described));
    }

    [Theory]
    [InlineData(Measured)]
    [InlineData(Unsensed + "objective.minimize = 'a'")]
    public void TheFirmwarePassesTheDeviceCheck(string text)
    {
        Plant plant = PlantFile.Parse("p", text);
        Write("Plant.cs", SettingsSource.Source(plant, plant.Wiring));
        Write("PlantObjective.cs", ObjectiveSource.Write(plant));
        Assert.Contains("Firmware", DeviceBuildTests.Restored(store => SourceCheck.Run(store, Folder, In("check"))));
    }

    [Fact]
    public void NoFirmwareIsWrittenThatWouldHaltAtPowerUp()
    {
        IsRefused("plant.toml", "generate", Write("plant.toml", "method = 'convex'\n" + Measured), "--out", In("out"));
        Assert.False(Directory.Exists(In("out")));
    }

    [Theory]
    [InlineData("(a - 0.5)^2", "", 0, 2.25)]
    [InlineData("sin(3*a)*b", "", -1, 1)]
    [InlineData("exp(10*a)", ", max = 1000", 1, 1000)]
    [InlineData("3*a - b", ", max = 2", -1, 6)]
    public void AMadeUpConverterSpansWhatItsSensorCanRead(string truth, string limit, double low, double high)
    {
        Plant plant = PlantFile.Parse(
            "p",
            $$"""
            name = "p"
            objective.minimize = "s"
            input = [{ name = "a", min = 0, max = 2, start = 0.5, probe = 0.1 }, { name = "b", min = 0, max = 1, start = 0.5, probe = 0.1 }]
            sensor = [{ name = "s", noise = 0.001, simulate = "{{truth}}"{{limit}} }]
            """
        );
        float[] table = BoardFitting.Fit(plant, Chip.Esp32, _ => { }).Wiring.Sensors[0].Calibration;
        double spare = (high - low) / 20;
        Assert.InRange(table[1], low - spare, low);
        Assert.InRange(table[3], high, high + spare);
    }

    [Fact]
    public void APlantWithNoSensorIsWiredAndHasNoneToFail()
    {
        Plant plant = BoardFitting.Fit(PlantFile.Load(Checkout.PathOf("tools/Rfw.Tests/Cases/no-sensor.toml")), Chip.Esp32, _ =>
        { });
        Assert.Equal((2, 0), (plant.Wiring.Inputs.Length, plant.Wiring.Sensors.Length));
        Assert.Contains("has no sensor", Assert.Throws<InputException>(() => Injection.Parse("stuck@1", plant)).Message);
        Assert.Equal(Mishap.ModelNan, Injection.Parse("model-nan@1", plant).Mishap);
    }

    private static string Results(float[] point, Func<float[], float> value, Action<float[], float[]> gradient)
    {
        float[] slopes = new float[point.Length];
        gradient(point, slopes);
        return string.Join(' ', slopes.Prepend(value(point)));
    }
}
