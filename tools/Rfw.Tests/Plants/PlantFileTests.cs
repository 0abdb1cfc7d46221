using System.Text;
using CsCheck;
using Rfw;
using Rfw.Plants;

namespace Tests;

public class PlantFileTests : Scratch
{
    [Theory]
    [InlineData("max = 0\n", "maxx = 0\n", "plant.toml:26: [[sensor]] maxx is not a known key")]
    [InlineData("[[sensor]]", "[[sensors]]", "plant.toml:24: sensors is not a known key")]
    [InlineData("max = 0\n", "max = 0\nmax = 1\n", "plant.toml:27: not valid TOML")]
    [InlineData("probe = 10\n", "", "plant.toml:10: [[input]] probe is missing")]
    [InlineData("start = 150", "start = 500", "plant.toml:14: [[input]] start must be inside the range")]
    [InlineData("noise = 0.01", "noise = \"0.01\"", "plant.toml:27: [[sensor]] noise must be a number")]
    [InlineData("noise = 0.01", "noise = 0,01", "plant.toml:27: not valid TOML")]
    [InlineData("noise = 0.01", "noise = nan", "noise must be a finite number")]
    [InlineData("noise = 0.01", "noise = -1", "noise must be 1e-15 to 1e15")]
    [InlineData("name = \"feed\"", "name = \"speed\"", "plant.toml:18: [[input]] name 'speed' is used twice")]
    [InlineData("name = \"feed\"", "name = \"=feed\"", "name '=feed' must be letters")]
    [InlineData("name = \"spindle\"", "name = \"\\u001b[2J\"", "name must be 1 to 64 printable characters")]
    [InlineData("speed/1000", "sped/1000", "plant.toml:35: [[sensor]] simulate cannot be read: 'sped' is not an input")]
    [InlineData("speed/1000", "speed//1000", "unexpected '/' at column 7")]
    [InlineData("speed/1000", "log(0 - speed)", "is undefined")]
    [InlineData("simulate = \"feed\"", "", "sensor 'carriage' needs a simulate formula")]
    [InlineData("known_optimum", "maximize = \"1\"\nknown_optimum", "and not both")]
    [InlineData("name = \"cutting\"", "name = \"cutting\"\nrisk = 1", "plant.toml:5: risk must be 1e-15 to 0.5")]
    [InlineData("name = \"cutting\"", "format = 2\nfuture = 1", "format is not 1")]
    [InlineData("probe = 10\n", "probe = 10\npin = 18\n", "pin needs a [board] table")]
    [InlineData("noise = 0.01", "curvature = [1]\nnoise = 1", "plant.toml:27: [[sensor]] curvature is a list of 1; give one")]
    [InlineData("noise = 0.01", "curvature = []\nnoise = 1", "one for each input in this order: speed, feed")]
    [InlineData("noise = 0.01", "curvature = [1, -2]\nnoise = 1", "curvature is -2 for 'feed', and must be 0 to 1e15")]
    [InlineData("noise = 0.01", "curvature = { speed = 1e16 }\nnoise = 1", "curvature is 1e16 for 'speed'")]
    [InlineData("noise = 0.01", "curvature = [1, nan]\nnoise = 1", "curvature must be a finite number")]
    [InlineData("noise = 0.01", "curvature = [1, \"2\"]\nnoise = 1", "curvature must be a number")]
    [InlineData("noise = 0.01", "curvature = { fed = 1 }\nnoise = 1", "plant.toml:27: [curvature] fed is not a known key")]
    public void ABadFileIsNamedWithItsLineAndCause(string from, string to, string message) =>
        IsRefused(message, "simulate", Edited("cutting", from, to));

    [Theory]
    [InlineData("pin = 18", "pin = 12", "[[input]] pin must be one of this chip's safe pins for the job: 4 13")]
    [InlineData("pin = 32", "pin = 25", "[[sensor]] pin must be one of")]
    [InlineData("pin = 19", "pin = 18", "is GPIO 18, which is used twice")]
    [InlineData("pwm_frequency = 20000", "pwm_frequency = 50", "[board] pwm_frequency must be 152 to")]
    [InlineData("noise = 0.004", "noise = 0.0001", "noise is 0.0001, under half a count of the converter; raise it to 0.00040")]
    [InlineData("[2867, 2.45]", "[4096, 3.3]", "calibration has [4096, 3.3] as point 2: counts come first")]
    [InlineData("calibration = [[72, 0.2], [2867, 2.45]]", "calibration = []", "calibration needs 2 to 32 points")]
    [InlineData("chip = \"esp32\"", "chip = \"esp8266\"", "chip must be one of esp32, esp32-s3, esp32-c3")]
    [InlineData("sample_ms = 10", "stuck_readings = 2", "[timing] stuck_readings must be 0, or at least 8")]
    public void BadWiringIsRefusedBeforeAnythingIsBuilt(string from, string to, string message) =>
        IsRefused(message, "generate", Edited("bench-rig", from, to), "--out", Folder);

    [Theory]
    [InlineData("[4, 9, 0.5]")]
    [InlineData("[\n  4, # a\n  0,\n  0.5,\n]")]
    [InlineData("{ c = 0.5, a = 4 }")]
    public void ACurvatureForEachInputIsInTheInputsOrderAndLeavesOutAHeldOne(string value)
    {
        var sensor = PlantFile.Parse(
            "p",
            $$"""
            name = "p"
            objective.minimize = "a"
            input = [
                { name = "a", min = 0, max = 1, start = 0, probe = 0.1 },
                { name = "held", min = 1, max = 1, start = 1, probe = 0.1 },
                { name = "c", min = 0, max = 1, start = 0, probe = 0.1 },
            ]
            [[sensor]]
            name = "s"
            noise = 1
            curvature = {{value}}
            """
        ).Settings.Sensors[0];
        Assert.Equal([4, 0, 0.5f], sensor.Curvatures);
        Assert.Equal(0, sensor.Curvature);
    }

    [Fact]
    public void EncodingsAndLineEndsChangeNothing()
    {
        string text = "# réglage à 20 °C\n" + Checkout.PlantText("cutting"),
            clean = Succeeds("simulate", Checkout.PlantPath("cutting"), "--json");
        foreach (
            Encoding encoding in new[]
            {
                Encoding.UTF8,
                Encoding.Unicode,
                Encoding.BigEndianUnicode,
                Encoding.UTF32,
                new UnicodeEncoding(false, false),
                Encoding.Latin1,
            }
        )
        {
            File.WriteAllText(In("plant.toml"), text.ReplaceLineEndings("\r\n"), encoding);
            Assert.Equal(clean, Succeeds("simulate", In("plant.toml"), "--json"));
        }
    }

    [Fact]
    public void SizesAreLimited()
    {
        IsRefused("at most 262144 characters", "simulate", Write("big.toml", new string('#', 300_000)));
        IsRefused(
            "nest more than 32 deep",
            "simulate",
            Edited("cutting", "speed/1000", new string('(', 33) + "1" + new string(')', 33))
        );
        IsRefused("the limit is 4000", "simulate", Edited("cutting", "speed/1000", new string('-', 4000) + "1"));
        IsRefused("not valid TOML", "simulate", Write("deep.toml", "a = " + new string('[', 100_000)));
        IsRefused(
            "has 20 tables; the limit is 16",
            "simulate",
            Write("wide.toml", string.Concat(Enumerable.Repeat("[[input]]\n", 20)))
        );
        IsRefused("no such file", "simulate", In("absent.toml"));
    }

    [Fact]
    public void DamageToAFileIsNeverACrash()
    {
        const string Debris = "[]{}\"'=.,#\n\\-+e0^(";
        string text = Checkout.PlantText("bench-rig");
        int refused = 0;
        Gen.Select(Gen.Int[0, text.Length - 9], Gen.Int[0, 8], Gen.String[Gen.Char[Debris], 0, 3])
            .Holds(1500, damage =>
            {
                Exception error = Record.Exception(() =>
                    PlantFile.Parse("p", text.Remove(damage.Item1, damage.Item2).Insert(damage.Item1, damage.Item3))
                );
                Assert.True(error is null or InputException, $"{error}");
                refused += error == null ? 0 : 1;
            });
        Assert.InRange(refused, 500, 1499);
    }
}
