using System.Device.Adc;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Plants;
using Rfw.Simulation;
using VirtualBoard;

namespace Tests;

/// <summary>The tolerance that the adapters derive, against the virtual board's converters.</summary>
public class ConverterTests : Scratch
{
    // A typical part's two points, at the ends of what each chip can read.
    private const string Esp32Table = "[[72, 0.2], [3100, 2.59]]";
    private const string S3Table = "[[120, 0.11], [4079, 3.13]]";
    private const string C3Table = "[[120, 0.09], [4079, 2.84]]";

    [Theory]
    [InlineData("esp32", Esp32Table)]
    [InlineData("esp32-s3", S3Table)]
    [InlineData("esp32-c3", C3Table)]
    public void TwoHundredPartsRunTheBenchRigSafely(string chip, string table)
    {
        Plant plant = PlantFile.Parse("rig.toml", RigOn(chip, table));
        Assert.All(Seeds.Each(1, 200, seed => Run(plant, seed)), run => Assert.True(run is { Slack: > 0, Held: true }, $"{run}"));
    }

    [Fact]
    public void WithTwelveCountsAllowedTheS3BreaksALimit()
    {
        Plant plant = PlantFile
            .Parse("rig.toml", RigOn("esp32-s3", S3Table))
            .With(settings => Array.ForEach(settings.Sensors, sensor => sensor.Tolerance = 0.012f));
        Assert.InRange(Seeds.Each(1, 200, seed => Run(plant, seed)).Count(run => run.Slack < 0), 100, 200);
    }

    [Theory]
    [InlineData(Chip.Esp32)]
    [InlineData(Chip.Esp32S3)]
    [InlineData(Chip.Esp32C3)]
    public void TheToleranceCoversEveryPartOnAnyTableAndIsNotWasted(Chip chip)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 30; trial++)
        {
            int[] points =
            [
                random.Next(30, 300),
                .. Enumerable.Range(0, trial % 15).Select(_ => random.Next(300, 2500)),
                random.Next(2500, 4096),
            ];
            var input = new SensorWiring(
                ChipFacts.AdcPins(chip)[0],
                [.. points.Distinct().Order().SelectMany(c => new float[] { c, c })]
            );
            input.ValidMax = Math.Min(input.ValidMax, trial % 2 == 0 ? ChipFacts.HighestCounts(chip) : 2600);
            float allowed = LeastTolerance.OfConverter(chip, input),
                worst = Enumerable.Range(1, 40).Max(part => WorstError(chip, part, input));

            // Rounding to whole counts is noise, not tolerance.
            Assert.InRange(worst, (0.75 * allowed) - 12, allowed + 0.5);
        }
    }

    // Worked out in float64 from ESP-IDF's own coefficients and formulas.
    [Theory]
    [InlineData(Chip.Esp32, 0.5f, 2000, 1753.3)]
    [InlineData(Chip.Esp32, 1, 3072, 2780)]
    [InlineData(Chip.Esp32S3, 0.5476f, 4095, 3134)]
    [InlineData(Chip.Esp32C3, 0.5556f, 4095, 2851)]
    public void TheCurvesAreEspressifs(Chip chip, float part, int counts, double millivolts) =>
        Assert.Equal(millivolts, new ConverterCurve(chip).Millivolts(part, counts), 2.0);

    [Fact]
    public void ACoarseTableOpensWithItsToleranceRaisedAndAFinerOneIsOffered()
    {
        string output = Succeeds("check", Write("rig.toml", RigOn("esp32-s3", S3Table)));
        Assert.Matches(@"sensor 'sum' has its tolerance raised from 0.012 to 0.3\d* V", output);
        Assert.Matches(
            @"With 32 evenly spaced points .* about 0.01\d* V would do, and the result could come about 0.6\d* V nearer",
            output
        );
    }

    private static string RigOn(string chip, string table)
    {
        string text = Checkout
            .PlantText("bench-rig")
            .Replace("\"esp32\"", $"\"{chip}\"")
            .Replace("[[72, 0.2], [2867, 2.45]]", table);
        (int From, int To)[] pins = [(23, 10), (21, 6), (22, 7), (18, 5), (19, 3), (32, 0), (34, 1), (35, 4)];
        int Pin(int pin) => chip == "esp32-s3" && pin is 0 or 3 ? pin + 8 : pin;
        return chip == "esp32"
            ? text
            : pins.Aggregate(text, (moved, pin) => moved.Replace($" = {pin.From}\n", $" = {Pin(pin.To)}\n"));
    }

    // The controller gets the plant's tolerances as they stand; the adapters raise only a copy's.
    private static (double Slack, bool Held) Run(Plant plant, int seed)
    {
        var rig = new VirtualRig(plant, seed);
        TrueLimit[] limits = TrueLimit.AllOf(plant);
        double slack = double.MaxValue;
        rig.OnWrite = position => slack = Math.Min(slack, limits.Min(limit => limit.Slack(position, 0)));
        Esp32Devices devices = null;
        rig.Board.Connect(() => devices = new Esp32Devices(plant.With(_ => { }).Settings, plant.Wiring));
        var controller = new Controller(plant.Settings, FormulaObjective.Of(plant), devices.Sensors, devices.Actuators, rig);
        controller.Start();
        while (controller.State == ControllerState.Running || controller.Moving)
        {
            controller.Poll();
            rig.Board.Advance(Math.Max(1, controller.MillisecondsToWork(1000)));
        }

        return (slack, controller.State == ControllerState.Holding);
    }

    private static float WorstError(Chip chip, int seed, SensorWiring input)
    {
        var source = new Source();
        var board = new Board((Model)chip, source, seed);
        board.Converter.Calibrate(input.Pin, input.Calibration);
        AdcChannel channel = null;
        board.Connect(() => channel = new AdcController().OpenChannel(0));
        float worst = 0;
        for (source.Signal = input.ValidMin; source.Signal < input.Calibration[^1]; source.Signal += 7)
        {
            int counts = channel.ReadValue();
            worst = counts <= input.ValidMax ? Math.Max(worst, Math.Abs(input.ToUnits(counts) - source.Signal)) : worst;
        }

        return worst;
    }

    private sealed class Source : IVirtualPlant
    {
        public float Signal;

        public float Counts(int pin, float[] levels) => Signal;

        public void OutputsChanged(float[] levels) { }
    }
}
