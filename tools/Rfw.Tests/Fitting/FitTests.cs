using System.Text.RegularExpressions;
using Rfw.Checks;
using Rfw.Fitting;
using Rfw.Plants;

namespace Tests;

public partial class FitTests : Scratch
{
    private static readonly Plant Heaters = Checkout.Plant("two-heaters");

    [Theory]
    [InlineData("cutting-curved", 100)]
    [InlineData("detour", 100)]
    [InlineData("loads8", 600)]
    [InlineData("parabola", 100)]
    [InlineData("rosenbrock3", 100)]
    [InlineData("solar", 100)]
    [InlineData("two-heaters", 200)]
    [InlineData("williams-otto", 400)]
    public void ALogThatCoversTheRangesGivesCautiousNumbersThatPassCheck(string name, int rows)
    {
        Plant plant = Checkout.Plant(name);
        double[] real = [.. plant.Truth.Select(truth => CurvatureOf(plant, truth))];
        for (int seed = 1; seed <= 5; seed++)
        {
            string output = Succeeds("fit", Write("log.csv", Logs.Of(plant, rows, seed)), "--plant", Draft(name, ""));
            Assert.Contains("The log covers", output);
            Plant fitted = PlantFile.Load(Pasted(name, output));
            Assert.DoesNotContain("safe but slow", Succeeds("check", fitted.Path));
            foreach ((int i, var sensor) in fitted.Settings.Sensors.Index())
            {
                double noise = plant.Settings.Sensors[i].Noise;
                Assert.InRange(sensor.LargestCurvature(), real[i], real[i] > 0 ? 5 * real[i] : 10 * noise);
                Assert.True(Covers(sensor, plant, i));
                Assert.InRange(sensor.Noise, noise, 2.2 * noise);
                Assert.Equal(plant.Truth[i].At(plant.Start), fitted.Truth[i].At(plant.Start), 3 * noise);
            }
        }
    }

    [Theory]
    [InlineData("noise = 0\ncurvature = -1\nsimulate = \"TODO\"")]
    [InlineData("noise = ?\ncurvature =\nsimulate = ...")]
    [InlineData("noise = \"?\"\nsimulate = \"\"\"\nto do\n\"\"\"")]
    public void PlaceholdersChangeNothing(string lines)
    {
        string log = Write("log.csv", Logs.Of(Heaters, 60, 1));
        Assert.Equal(Succeeds("fit", log, "--plant", Heaters.Path), Succeeds("fit", log, "--plant", Draft("two-heaters", lines)));
    }

    [Theory]
    [InlineData("cutting")]
    [InlineData("bench-rig")]
    public void AnAffinePlantGetsPlanesThatPassCheck(string name)
    {
        string output = Succeeds("fit", Write("log.csv", Logs.Of(Checkout.Plant(name), 200, 1)), "--plant", Draft(name, ""));
        Plant fitted = PlantFile.Load(Pasted(name, output));
        Assert.All(fitted.Truth, formula => Assert.True(formula.IsAffine));
        Assert.Contains("No bend shows", output);
        Assert.DoesNotContain("Remove its curvature", Succeeds("check", fitted.Path));
    }

    [Fact]
    public void ABendThatTheNoiseHidesIsStillCovered()
    {
        Plant loud = Heaters.WithNoise(50);
        for (int seed = 1; seed <= 10; seed++)
        {
            string output = Rfw("fit", Write("log.csv", Logs.Of(loud, 80, seed)), "--plant", Heaters.Path).Output;
            Assert.True(Covers(PlantFile.Load(Pasted("two-heaters", output)).Settings.Sensors[0], Heaters, 0));
        }
    }

    // On the scaled inputs, the true list is [400.05, 0, 0.15]. The small terms are lost in the noise.
    [Fact]
    public void AListIsProposedWhereOneInputBendsMostAndCoversTheBendsThatTheNoiseHides()
    {
        const string Head = """
            name = "p"
            objective.minimize = "a"
            input = [
                { name = "a", min = 0, max = 2, start = 0, probe = 0.1 },
                { name = "held", min = 1, max = 1, start = 1, probe = 0.1 },
                { name = "b", min = 0, max = 1, start = 0, probe = 0.1 },
            ]
            [[sensor]]
            name = "s"
            max = 1e4

            """;
        Plant plant = PlantFile.Load(
            Write("p.toml", Head + "noise = 0.2\nsimulate = '100*a^2 + b + 0.1*b^2 + 0.05*a*b'\ncurvature = [\n1,\n2,\n3]")
        );
        for (int seed = 1; seed <= 10; seed++)
        {
            string output = Succeeds("fit", Write("log.csv", Logs.Of(plant, 150, seed)), "--plant", plant.Path);
            Plant fitted = PlantFile.Load(Write("pasted.toml", Head + output));
            Assert.True(fitted.Settings.Sensors[0].Curvatures is [> 400 and < 600, 0, > 0 and < 20], output);
            Assert.True(Covers(fitted.Settings.Sensors[0], plant, 0));
            Assert.DoesNotContain("curvature =", Succeeds("check", fitted.Path));
        }
    }

    [Fact]
    public void ItSaysWhatTheLogDoesNotCover()
    {
        Assert.Matches(
            @"(?s)not cover q1 above 49\.\d+; its range is 0 to 100.*curvature = [^#]+  # a guess",
            Incomplete(u => [u[0] / 2, u[1]])
        );
        Assert.Matches(@"not cover q2 between 19\.\d+ and 80\.", Incomplete(u => [u[0], (0.4 * u[1]) + (u[1] > 0.5 ? 0.6 : 0)]));
        Assert.Contains(
            "not cover q1 above 66.67 together with q2 above 66.67",
            Incomplete(u => u.Sum() > 1 ? [1 - u[0], 1 - u[1]] : u)
        );
    }

    [Fact]
    public void NoCurvatureIsProposedFromALogThatCannotShowIt()
    {
        Func<double[], double[]>[] places = [u => [u[0], 0.3], u => [u[0], u[0]], u => [u[0], Math.Round(u[1])], _ => [0.2, 0.3]];
        Assert.All(places.Select(Incomplete), output =>
        {
            Assert.Contains("No curvature is proposed", output);
            Assert.DoesNotContain("curvature =", output);
            Assert.Contains("noise =", output);
        });
    }

    [Fact]
    public void ALongHoldDoesNotCrowdOutTheRowsThatExplored()
    {
        string log = Logs.Of(Heaters, 10 * RowSample.Capacity, 1, (row, u) => row % 500 == 0 ? u : [0.3 + (u[0] / 1000), 0.3]);
        Assert.Contains("# 50,000 readings", Succeeds("fit", Write("log.csv", log), "--plant", Heaters.Path));
    }

    [Fact]
    public void ASpikeADriftAndAKinkAreNamed()
    {
        string Fit(Plant plant, string log) => Rfw("fit", Write("log.csv", log), "--plant", plant.Path).Output;
        Assert.Contains("Line 202 is", Fit(Heaters, Logs.Of(Heaters, 200, 1) + "50,50,-999,40\n"));

        Plant Solar(string formula) => PlantFile.Load(Edited("solar", "8.214 -", formula + " -"));
        string later = Logs.Of(Solar("8.5"), 100, 2);
        Assert.Contains("are correlated", Fit(Solar("8.214"), Logs.Of(Solar("8.214"), 100, 1) + later));
        Assert.Contains("suggests a sharp corner", Fit(Solar("8.214"), Logs.Of(Solar("abs(volts - 25)"), 300, 1)));
    }

    [Fact]
    public void AFormulaThatIsCutToLengthSaysSoAndAddsNothingToTheNoise()
    {
        string[] names = [.. Enumerable.Range(0, 8).Select(j => new string('x', 60) + j)];
        string inputs = string.Join(", ", names.Select(name => $"{{name = '{name}', min = 0, max = 1, start = 0, probe = 0.1}}"));
        Plant plant = PlantFile.Load(
            Write(
                "p.toml",
                $$"""
                name = "wide"
                input = [{{inputs}}]
                sensor = [{name = "s", max = 99, noise = 0.01, simulate = "({{string.Join('+', names)}})^2"}]
                objective = {minimize = "s"}
                """
            )
        );
        string output = Succeeds("fit", Write("log.csv", Logs.Of(plant, 400, 1)), "--plant", plant.Path);
        Assert.Matches(@"(?s)Cut to 4,000 characters.*noise = 0\.01\d*\ncurvature = 1\d ", output);
    }

    private static bool Covers(ReliableFW.Nano.SensorSettings declared, Plant plant, int sensor) =>
        new FormulaCurvature(plant.Truth[sensor], plant.Settings.Inputs)
            .Needed(declared.CurvatureByInput(plant.Settings.Inputs))
            .Bend.Curvature <= 1;

    private static double CurvatureOf(Plant plant, Rfw.Formulas.Formula truth) =>
        CurvatureSearch.Find(new ScaledFormula(truth, plant.Settings.Inputs)).Curvature;

    [GeneratedRegex(@"^(noise|curvature|simulate) =.*\n?", RegexOptions.Multiline)]
    private static partial Regex Proposed();

    private static string Without(string plant) => Proposed().Replace(Checkout.PlantText(plant), "");

    private string Draft(string plant, string lines) =>
        Write("draft.toml", Without(plant).Replace("[[sensor]]", "[[sensor]]\n" + lines));

    private string Pasted(string plant, string output)
    {
        string[] tables = Without(plant).Split("[[sensor]]");
        IEnumerable<string> pasted = output.Split("\n\n")[1..].Zip(tables[1..], (lines, rest) => $"[[sensor]]\n{lines}\n{rest}");
        return Write("pasted.toml", tables[0] + string.Concat(pasted));
    }

    private string Incomplete(Func<double[], double[]> place)
    {
        (int code, string output, _) = Rfw(
            "fit",
            Write("log.csv", Logs.Of(Heaters, 300, 1, (_, u) => place(u))),
            "--plant",
            Heaters.Path
        );
        Assert.Equal(1, code);
        return output;
    }
}
