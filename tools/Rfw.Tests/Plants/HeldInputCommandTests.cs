using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Tests;

public class HeldInputCommandTests : Scratch
{
    private const string Affine = "simulate = \"22 + 0.7*heater - 0.2*flow\"";
    private const string Curved = "curvature = 60\nsimulate = \"22 + 0.3*heater + heater^2*flow/3000\"";

    private static readonly string[] Lines =
    [
        "check",
        "simulate --report OUT",
        "simulate --hours 0.1 --report OUT",
        "simulate --board esp32 --max-readings 4000",
        "plan",
    ];

    public static TheoryData<string, string> Commands()
    {
        TheoryData<string, string> data = [];
        foreach (string command in Lines)
        {
            data.Add(command, Affine);
            data.Add(command, Curved);
        }

        return data;
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void NoCommandDividesByAHeldRange(string command, string sensor)
    {
        string[] words = [.. command.Split(' ').Select(word => word == "OUT" ? In("out") : word)];
        string output = Succeeds([words[0], Write("plant.toml", PlantWith(sensor)), .. words[1..]]);
        Assert.DoesNotMatch("NaN|Infinity", output + (File.Exists(In("out")) ? File.ReadAllText(In("out")) : ""));
    }

    [Theory]
    [InlineData(Affine)]
    [InlineData(Curved)]
    public void CompareRefusesAHeldInput(string sensor) =>
        IsRefused("has min = max", "compare", Write("plant.toml", PlantWith(sensor)));

    [Fact]
    public void TheTheoremsGiveNoFigureForAHeldInput()
    {
        (_, string output, string error) = Rfw(["plan", Write("plant.toml", PlantWith(Affine)), "--theorems"]);
        Assert.Contains("min = max", output + error);
        Assert.DoesNotContain("Infinity", output);
    }

    [Fact]
    public void TheRefereeStillJudgesTheLineBetweenPositions()
    {
        var referee = new Referee(PlantFile.Parse("plant.toml", PlantWith("simulate = \"80 - (heater - 50)^2/10\"")));
        referee.Judge(MoveKind.Step, [20, 15]);
        referee.Judge(MoveKind.Step, [80, 15]);
        Assert.Equal(1, referee.UnsafeSteps);
    }

    private static string PlantWith(string sensor) =>
        File.ReadAllText(Checkout.PathOf("tools/Rfw.Tests/Cases/pinned-input.toml")).Replace(Affine, sensor);
}
