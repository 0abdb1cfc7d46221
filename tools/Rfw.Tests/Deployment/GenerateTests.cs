using System.Reflection;
using DeviceBuild;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Formulas;
using Rfw.Generation;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class GenerateTests : Scratch
{
    [Fact]
    public void TheFirmwaresBenchRigIsUpToDate()
    {
        Succeeds("generate", Checkout.PlantPath("bench-rig"), "--out", Folder);
        Assert.All(["Plant.cs", "PlantObjective.cs"], name =>
            Assert.Equal(File.ReadAllText(In(name)), File.ReadAllText(Checkout.PathOf($"hardware/Firmware/Plant/{name}")))
        );
    }

    [Fact]
    public void TheGeneratedGradientHasTheSimulatorsBits()
    {
        List<string> formulas =
        [
            string.Join(" + ", Enumerable.Range(1, 120).Select(k => $"sin(x*{k})^2*cos(y + {k})^2")),
            "x - (y - 2)*-3 - -x/(y/x)",
            "7",
            "tanh(x) + tanh(y) + tanh(200*y) + tan(x) + log10(x) + abs(y) + min(x, y)*max(x, y)",
            "min(1/(x - 0.7), y)",
        ];
        FormulaTests.Formulas.Holds(40, formulas.Add);
        Plant plant = Checkout.Plant("cutting");
        plant.Settings.Inputs[0] = new InputSettings("x", 0, 1, 0, 1);
        plant.Settings.Inputs[1] = new InputSettings("y", 0, 1, 0, 1);
        Assembly compiled = Compile(
            formulas.Select(
                (text, at) =>
                    ObjectiveSource
                        .Write(plant with { Objective = new Formula(text, ["x", "y"]) })
                        .Replace("PlantObjective", $"Objective{at}")
            )
        );
        foreach ((int at, string text) in formulas.Index())
        {
            object generated = compiled.CreateInstance($"ReliableFW.Nano.Firmware.Objective{at}");
            var simulated = new FormulaObjective(new Formula(text, ["x", "y"]));
            float[] position = [0.7f, -0.4f],
                expected = new float[2],
                actual = new float[2];
            simulated.Gradient(position, expected);
            ((IObjective)generated).Gradient(position, actual);
            Assert.Equal(expected, actual);
            Assert.Equal(simulated.Value(position), ((IObjectiveValue)generated).Value(position));
        }
    }

    // The paper's methods refuse a slow plant, so it takes two files to use every key.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NamesStayTextAndEverySettingArrives(bool slow)
    {
        const string Hostile = "\"); } /* \\ {0} °C";
        Succeeds("new", In("new.toml"));
        string text = File.ReadAllText(In("new.toml"))
            .Replace("heater", "class")
            .Replace("flow", "débit")
            .Replace("\"temperature\"", $"'{Hostile}'")
            .Replace("risk = 0.01", "risk = 0.002\nmax_readings = 5000000000" + (slow ? "" : "\nmethod = \"convex\""))
            .Replace("pin = 19", "pin = 25\noutput = \"dac\"\nduty_at_min = 0.1\nfallback = 3");
        text = slow ? System.Text.RegularExpressions.Regex.Replace(text, "# (response_ms|overshoot|resolution) =", "$1 =") : text;
        Succeeds("generate", Write("plant.toml", text), "--out", In("out"));
        Type generated = Compile(Directory.GetFiles(In("out")).Select(File.ReadAllText))
            .GetType("ReliableFW.Nano.Firmware.Plant");
        var settings = (Settings)generated.GetMethod("CreateSettings").Invoke(null, null);
        var wiring = (Wiring)generated.GetMethod("CreateWiring").Invoke(null, null);
        Wiring.Prepare(settings, wiring);
        Plant simulated = PlantFile.Load(In("plant.toml"));
        Assert.Equal(Hostile, settings.Sensors[0].Name);
        Assert.Equal(slow, settings.Sensors[0] is { ResponseMilliseconds: 170000, Overshoot: 0.35f, Resolution: 0.25f });
        Assert.Equivalent(simulated.Settings, settings, strict: true);
        Assert.Equivalent(simulated.Wiring, wiring, strict: true);
    }

    [Fact]
    public void TheStarterRunsOnTheBoardAndPassesTheDeviceCheck()
    {
        Succeeds("new", In("new.toml"));
        Assert.Contains("converged", Succeeds("simulate", In("new.toml"), "--board", "esp32"));
        Succeeds("generate", In("new.toml"), "--out", In("out"));
        Assert.Equal(
            [
                "ReliableFW.Nano.Safety",
                "ReliableFW.Nano.Planning",
                "ReliableFW.Nano",
                "ReliableFW.Nano.Telemetry",
                "ReliableFW.Nano.Esp32",
                "Firmware",
            ],
            DeviceBuildTests.Restored(store => SourceCheck.Run(store, In("out"), In("check")))
        );
    }

    /// <summary>A count of the bench rig's converter is 0.0008 V, and it reads up to 2.45 V.</summary>
    [Theory]
    [InlineData("noise = 0.0001\nresolution = 0.00081", null)]
    [InlineData("noise = 0.0001\nresolution = 0.0005", "declare a resolution of 0.0008")]
    [InlineData("noise = 0.004\nresolution = 1.9", "for its error, half a step and six times the noise")]
    public void TheWiringChecksAllowForASensorsSteps(string keys, string refusal)
    {
        (int code, _, string error) = Rfw("generate", Edited("bench-rig", "noise = 0.004", keys), "--out", Folder);
        Assert.True(refusal == null ? code == 0 : code == 2 && error.Contains(refusal), error);
    }

    [Fact]
    public void AHandWrittenFileIsNotOverwritten()
    {
        IsRefused(
            "was not written by rfw generate",
            "generate",
            Checkout.PlantPath("bench-rig"),
            "--out",
            Path.GetDirectoryName(Write("Plant.cs", "// mine"))
        );
        Assert.Equal("// mine", File.ReadAllText(In("Plant.cs")));
    }

    internal static Assembly Compile(IEnumerable<string> sources, params Assembly[] more)
    {
        Assembly[] references =
        [
            typeof(object).Assembly,
            Assembly.Load("System.Runtime"),
            typeof(Settings).Assembly,
            typeof(Wiring).Assembly,
            typeof(ReliableFW.Nano.Telemetry.Reporter).Assembly,
            .. more,
        ];
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create(
                "Generated",
                sources.Select(source => DeviceCompiler.Parse(source)),
                references.Select(assembly => MetadataReference.CreateFromFile(assembly.Location)),
                new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
            )
            .Emit(image);
        Assert.Empty(
            result
                .Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
                .Select(diagnostic => diagnostic.ToString())
        );
        return Assembly.Load(image.ToArray());
    }
}
