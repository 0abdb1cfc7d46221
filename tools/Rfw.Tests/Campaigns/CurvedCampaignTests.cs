using Rfw.Campaigns;

namespace Tests;

public class CurvedCampaignTests : Scratch
{
    private const string Runs = "140";

    // On this plant, rounding once left a sliver of a step that had been halved to nothing, and the round never ended.
    [Fact(Timeout = 120_000)]
    public async Task EveryRoundEnds() =>
        Assert.Contains("Passed", await Task.Run(() => Succeeds("campaign", "--curved", "--runs", "1", "--seed", "952586")));

    [Fact]
    public void TheCampaignPassesAndMostRunsArrive()
    {
        string[] all = Succeeds("campaign", "--curved", "--runs", Runs)
            .Split('\n')
            .Single(line => line.StartsWith("| all", StringComparison.Ordinal))
            .Split('|', StringSplitOptions.TrimEntries);
        Assert.StartsWith($"0 of {Runs},", all[2]);
        Assert.InRange(int.Parse(all[3], null), 115, 140);
    }

    [Theory]
    [InlineData("--no-margin", Runs)]
    [InlineData("--no-curvature-term", Runs)]
    [InlineData("--no-path-test", "560")]
    public void ItFailsWithAPartOfTheSafetyTestRemoved(string flag, string runs)
    {
        (int code, string output, _) = Rfw("campaign", "--curved", "--runs", runs, flag);
        Assert.Contains("FAILED", output);
        Assert.Equal(1, code);
    }

    [Theory]
    [MemberData(nameof(Understatements.Names), MemberType = typeof(Understatements))]
    public void ItFailsWithAListThatIsUnderstated(string understatement)
    {
        var campaign = new CurvedCampaign { Misdeclare = Understatements.Of(understatement) };
        int[] seeds = [.. Enumerable.Range(1, 280).Where(RandomStretch.IsListed)];
        int broke = seeds.AsParallel().Select(seed => campaign.Run(seed)).Count(run => run.Violations > 0);
        Assert.InRange(broke, 3 * CurvedCampaign.Risk * seeds.Length, seeds.Length);
    }

    [Fact]
    public void AFlagThatWouldDoNothingIsRefused()
    {
        IsRefused("add --curved", "campaign", "--no-path-test");
        IsRefused("not both", "campaign", "--curved", "--no-path-test", "--no-curvature-term");
    }
}
