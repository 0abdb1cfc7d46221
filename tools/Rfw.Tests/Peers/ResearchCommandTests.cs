namespace Tests;

/// <summary>The research commands that run the library, on plants beyond the paper's setting.</summary>
public class ResearchCommandTests : Scratch
{
    private const string OneInput = """
        name = "one-input"
        input = [{ name = "a", min = 0, max = 1, start = 0.2, probe = 0.05 }]

        """;

    private const string Model = "objective = { minimize = \"(a - 0.7)^2\" }\n";

    public static TheoryData<string, string> Plants =>
        new()
        {
            { Model, "no sensor with a limit" },
            { Model + "limit = [{ name = \"cap\", formula = \"a\", max = 0.6 }]", "a known limit" },
            {
                Model + "sensor = [{ name = \"y\", max = 0.36, noise = 0.002, curvature = 1, simulate = \"a^2\" }]",
                "a curved sensor"
            },
            {
                "objective = { minimize = \"(y - 0.7)^2\" }\nsensor = [{ name = \"y\", noise = 0.002, simulate = \"a\" }]",
                "a measured cost"
            },
        };

    [Theory]
    [MemberData(nameof(Plants))]
    public void PlanSaysThatTheTheoremsDoNotApplyAndGivesOurNeeds(string tables, string complication)
    {
        string output = Succeeds("plan", Write("p.toml", OneInput + tables), "--theorems");
        Assert.Matches($"theorems do not apply: .* this plant has {complication}", output);
        Assert.Matches(@"within 1% +\| \d", output);
        Assert.Contains("Device heap", output);
    }

    [Theory]
    [MemberData(nameof(Plants))]
    public void CompareRunsEveryMethodThatCan(string tables, string complication)
    {
        string output = Succeeds("compare", Write("p.toml", OneInput + tables), "--runs", "1", "--plot", In("p.svg"));
        Assert.All(["adaptive", "s0-lbm", "lb-sgd", "safeopt-true", "safeopt-fitted"], name =>
            Assert.Matches($@"\| {name} +\| \d", output)
        );
        Assert.Matches($"Left out: .*safe-frank-wolfe.* this plant has {complication}", output);
    }

    [Fact]
    public void FaultsFailsTheModelOfAPlantWithNoSensor()
    {
        string output = Succeeds("faults", Write("p.toml", OneInput + Model), "--runs", "2");
        Assert.Contains("| model-throws", output);
        Assert.DoesNotContain("| stuck", output);
    }
}
