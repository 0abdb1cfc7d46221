using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ReliableFW.Nano;
using Rfw.Calibration;
using Rfw.Checks;
using Rfw.Plants;

namespace Tests;

public class FarCornerTests : Scratch
{
    // The reading is 1/x at heart, and the best position is where that meets the limit: x = 0.5.
    private const string Reciprocal = """
        name = "p"
        objective.minimize = "x"
        [[input]]
        name = "x"
        min = 0.02
        max = 1.02
        start = 0.9
        probe = 0.03
        INPUT
        [[sensor]]
        name = "s"
        max = 2
        noise = 0.01
        simulate = "1/x"
        curvature = 125000

        """;

    [Theory]
    [InlineData("truss", "x1 = 0.1, x2 = 0.1", new[] { 0.788675, 0.408248 })]
    [InlineData("welded-beam", "x3 = 0.1, x4 = 0.1", new[] { 0.20573, 3.47049, 9.03662, 0.20573 })]
    public void TheCornerIsNamedAndTheRangesToTypeWork(string name, string corner, double[] optimum)
    {
        string output = Succeeds("check", Checkout.OutsidePath(name));
        Assert.Contains($"it bends most at {corner},", output);
        Assert.DoesNotContain("another start", output);
        Plant narrow = Typed(Checkout.OutsidePath(name));
        Assert.All(narrow.Settings.Inputs.Zip(optimum), pair =>
            Assert.InRange(pair.Second, pair.First.Min + (0.9 * pair.First.Probe), pair.First.Max - (0.9 * pair.First.Probe))
        );
        JsonArray runs = JsonNode.Parse(Succeeds("simulate", narrow.Path, "--runs", "3", "--json"))["runs"].AsArray();
        Assert.All(runs, run => Assert.InRange((double)run["remaining"], 0, 0.03));
    }

    [Fact]
    public void AStartWithRoomIsNotBlamed()
    {
        Plant plant = Checkout.Outside("welded-beam");
        Assert.StartsWith("keep the start, which is not at fault: a far corner", new StartAdvice(plant).Remedy());
        Assert.DoesNotContain("only", StartCheck.Standing(plant, Boundary.AllOf(plant)[0]));
        Assert.DoesNotContain("another start", Rfw("simulate", plant.Path).Output);
    }

    [Fact]
    public void LevelsAndTheFallbackStayWhereTheyAre()
    {
        InputSettings input = Typed(With("resolution = 0.025\nfallback = 1.02")).Settings.Inputs[0];
        Assert.Equal((0.42f, 1.02f), (input.Min, input.Max));
    }

    [Fact]
    public void AKnownLimitCountsAndAnInputThatBendsNothingKeepsItsRange()
    {
        Plant narrow = Typed(
            Write(
                "wide.toml",
                """
                name = "p"
                objective.minimize = "x + (y - 0.5)^2"
                input = [
                    { name = "x", min = 0.01, max = 1, start = 0.9, probe = 0.02 },
                    { name = "held", min = 2, max = 2, start = 2, probe = 1 },
                    { name = "y", min = 0, max = 1, start = 0.4, probe = 0.02 },
                ]
                limit = [{ name = "k", formula = "held/x + y", max = 4.5 }]
                """
            )
        );
        Assert.InRange(narrow.Settings.Inputs[0].Min, 0.35, 0.47);
        Assert.Equal([(2f, 2f), (0f, 1f)], narrow.Settings.Inputs[1..].Select(input => (input.Min, input.Max)));
    }

    [Fact]
    public void AWiredInputKeepsTheDutyOfEachPosition()
    {
        Plant narrow = Typed(
            With(
                "pin = 18\nduty_at_min = 1\nduty_at_max = 0.5",
                "pin = 32\ntolerance = 0.04\ncalibration = [[100, 0], [2800, 3]]\n[board]\nchip = 'esp32'"
            )
        );
        (InputSettings input, var pin) = (narrow.Settings.Inputs[0], narrow.Wiring.Inputs[0]);
        Assert.InRange(input.Min, 0.4, 0.47);
        Assert.Equal(1 - ((input.Min - 0.02) / 2), pin.DutyAtMin, 1e-5);
        Assert.Equal(1 - ((input.Max - 0.02) / 2), pin.DutyAtMax, 1e-5);
    }

    [Theory]
    [InlineData("max = 2\n", "max = 45\n")] // The optimum lies in the corner.
    [InlineData("start = 0.9", "start = 0.9\nfallback = 0.02")]
    [InlineData("simulate = \"1/x\"", "simulate = \"x^2\"")] // It bends evenly, and only declares too much.
    [InlineData("simulate = \"1/x\"", "")]
    public void NothingIsSaidWhereNarrowerRangesWouldNotHelp(string from, string to)
    {
        Assert.NotNull(FarCornerCheck.Advice(PlantFile.Load(With(""))));
        Assert.Null(FarCornerCheck.Advice(PlantFile.Parse("p", Reciprocal.Replace("INPUT", "").Replace(from, to))));
    }

    private string With(string inputKeys, string sensorKeys = "") =>
        Write("wide.toml", Reciprocal.Replace("INPUT", inputKeys) + sensorKeys);

    // Types what the check says, after which it must be content.
    private Plant Typed(string path)
    {
        Settings settings = PlantFile.Load(path).Settings;
        string text = File.ReadAllText(path),
            advice = Regex.Match(Succeeds("check", path), "warning: a far corner.* Type (.*)").Groups[1].Value;
        foreach (string[] part in advice.Split("; ").Select(part => part.Split('\'')))
        {
            int input = Array.FindIndex(settings.Inputs, each => each.Name == part[1]),
                sensor = Array.FindIndex(settings.Sensors, each => each.Name == part[1]);
            foreach (Match key in Regex.Matches(part[2], @"(\w+) = (\[.*\]|[^,]+)"))
            {
                string table = input < 0 ? "sensor" : "input";
                text = new TomlEditor(text).Set(table, Math.Max(input, sensor), key.Groups[1].Value, key.Groups[2].Value);
            }
        }

        Assert.EndsWith("0 problems, 0 warnings\n", Succeeds("check", Write("narrow.toml", text)));
        return PlantFile.Load(In("narrow.toml"));
    }
}
