using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

/// <summary>Users' first wired plants. Each file's first line gives its right outcome.</summary>
public class WiredCaseTests : Scratch
{
    private const int Runs = 21;

    // Half a level of the DAC adds so much tolerance that stage 4, with 3 degrees to spare, may not be shown safe.
    [Theory]
    [InlineData(8, 2048, 4)]
    [InlineData(10, 2048, 4)]
    [InlineData(7, 255, 3)]
    public void AWholeNumberInputKeepsItsStepsOnAPin(int stages, int levels, int leastStage)
    {
        string text = Case("integer-wired")
            .Replace("max = 8", $"max = {stages}")
            .Replace("pin = 18", levels == 255 ? "pin = 25\noutput = \"dac\"" : "pin = 18");
        Plant plant = PlantFile.Parse("plant.toml", text);
        Assert.All(Seeds.Each(1, Runs, seed => new BoardSimulator(plant, seed).Run()), run =>
            Assert.True(run is { Violations: 0, Fault: Fault.None } && run.Position["stage"] >= leastStage, $"{run}")
        );

        List<double> written = [];
        var rig = new VirtualRig(plant, 1) { OnWrite = position => written.Add(position[0]) };
        while (rig.Controller.State == ControllerState.Running)
        {
            rig.Step();
        }

        Assert.NotEmpty(written);
        Assert.All(written, stage => Assert.Equal(Math.Round(stage), stage, levels % stages == 0 ? 0 : 0.501 * stages / levels));
    }

    [Fact]
    public void AProbeOfOneStepAndAHeldInputWorkOnPins()
    {
        string text =
            Case("integer-wired").Replace("probe = 2", "probe = 1").Replace("22 + 10*stage", "25 + 10*stage - fan")
            + "[[input]]\nname = 'fan'\nmin = 3\nmax = 3\nstart = 3\nprobe = 1\npin = 19\n";
        IsRefused("held at 3; set both to the duty that holds it there", "check", Write("plant.toml", text));
        Plant plant = PlantFile.Parse("plant.toml", text + "duty_at_min = 0.75\nduty_at_max = 0.75");
        Assert.Equal(0.75f, new VirtualRig(plant, 1).Board.Level(19));
        Assert.All(
            new[] { plant, BoardFitting.Fit(plant with { Wiring = null }, Chip.Esp32S3, _ => { }) }.SelectMany(wired =>
                Seeds.Each(1, Runs, seed => new BoardSimulator(wired, seed).Run())
            ),
            run => Assert.True(run is { Violations: 0, Fault: Fault.None, Cost: >= 3 } && run.Position["fan"] == 3, $"{run}")
        );
    }

    [Fact]
    public void StepsBetweenLevelsAreCoveredByTheToleranceUntilTheAdviceIsTaken()
    {
        string text = Case("integer-wired").Replace("max = 8", "max = 10").Replace("tolerance = 0.5", "tolerance = 0");
        float Tolerance(string file) => PlantFile.Parse("plant.toml", file).Settings.Sensors[0].Tolerance;
        Assert.Contains("duty_at_max = 0.99609 on 'stage'", Succeeds("check", Write("plant.toml", text)));
        float even = Tolerance(text.Replace("pin = 18", "pin = 18\nduty_at_max = 0.99609"));
        Assert.Equal(12 * 110 / 2795.0, even, 1e-4);

        // Half a level is 10/4096 of a stage, and a stage is 10 degrees.
        Assert.InRange(Tolerance(text) - even, 100 / 4096.0, 0.2);
    }

    [Fact]
    public void AKnownLimitNeedsStepsThatFallOnLevels()
    {
        string text =
            Case("integer-wired").Replace("max = 8", "max = 10") + "[[limit]]\nname = 'top'\nformula = 'stage'\nmax = 6.5";
        IsRefused("a known limit needs the exact position; set it to 0.99609", "check", Write("plant.toml", text));
        Succeeds("check", Write("plant.toml", text.Replace("pin = 18", "pin = 18\nduty_at_max = 0.99609")));
    }

    [Fact]
    public void AnUnwiredPlantKeepsItsStepsOnTheVirtualBoard()
    {
        Plant wired = PlantFile.Parse("plant.toml", Case("integer-wired").Replace("max = 8", "max = 10"));
        Plant fitted = BoardFitting.Fit(wired with { Wiring = null }, Chip.Esp32C3, _ => { });
        Assert.Equal(1, fitted.Settings.Inputs[0].Resolution);
        Assert.True(new OutputScale(fitted.Settings.Inputs[0], fitted.Wiring, 0).StepsAreLevels);
    }

    [Theory]
    [InlineData("led-from-off", "16 to 4079 counts shows only 16.7 mA to 1183 mA")]
    [InlineData("led-fullscale-table", "valid range is cut to 16 to 4079 counts, or 4.689 mA to 1195 mA")]
    public void ACurrentThatIsOffAtTheStartIsExplainedAndTheRemedyWorks(string name, string numbers)
    {
        (int code, string output, _) = Rfw("check", Write("plant.toml", Case(name)));
        Assert.Equal(1, code);
        Assert.Contains("problem: sensor 'I_led' reads 0 mA at duty = 0, fan = 0", output);
        Assert.Contains(numbers, output);
        Assert.Contains("start = 0.07 on 'duty'", output);

        string remedied = Write("plant.toml", Case(name).Replace("start = 0\nprobe = 0.05", "start = 0.07\nprobe = 0.05"));
        Succeeds("check", remedied);
        Plant plant = PlantFile.Load(remedied);
        Assert.All(Seeds.Each(1, Runs, seed => new BoardSimulator(plant, seed).Run()), run =>
            Assert.True(run is { Violations: 0, Fault: Fault.None, Cost: > 520 }, $"{run}")
        );
    }

    [Theory]
    [InlineData("max = 65", "max = 109", "max is 109, but the converter reads 0 to 110, and a limit must lie 2.2725 inside")]
    [InlineData(
        "resolution = 1",
        "resolution = 0.001",
        "resolution is 0.001, under one level of the output; raise it to 0.0039066"
    )]
    [InlineData("pin = 18", "pin = 18\nduty_at_max = 80", "duty_at_max must be a share from 0 to 1, not 80")]
    [InlineData("pin = 18", "pin = 18\nduty_at_max = 0", "duty_at_max gives level 0, as the duty at min does")]
    [InlineData(
        "pin = 34",
        "pin = 34\nvalid_counts = [10, 2000]",
        "is 10 to 2000, and must rise within the calibration's 72 to 2867"
    )]
    [InlineData(
        "[72, 0], [2867, 110]",
        "[3200, 0], [4000, 110]",
        "spans 3200 to 4000 counts, and this chip reads truly only from 16 to 3100"
    )]
    [InlineData("[72, 0], [2867, 110]", "[2867, 110], [72, 0]", "has [72, 0] as point 2: counts must rise, so sort the points")]
    [InlineData("[72, 0], [2867, 110]", "[72, 0], [900, 50], [2867, 40]", "has [2867, 40] as point 3: values must only rise")]
    public void ARefusalGivesTheUsersNumbers(string from, string to, string message) =>
        IsRefused(message, "check", Write("plant.toml", Case("integer-wired").Replace(from, to)));

    [Fact]
    public void AnOutputThatIsPulledUpAtResetIsWarnedOf() =>
        Assert.Contains(
            "warning: input 'a' is on GPIO 14, which an esp32 pulls high",
            Succeeds("check", Edited("bench-rig", "pin = 18", "pin = 14"))
        );

    private static string Case(string name) => File.ReadAllText(Checkout.PathOf($"tools/Rfw.Tests/Cases/{name}.toml"));
}
