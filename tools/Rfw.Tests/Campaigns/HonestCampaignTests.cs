using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Campaigns.Honest;

namespace Tests;

public class HonestCampaignTests : Scratch
{
    private const string Runs = "160";

    [Fact]
    public void NoPlantBreaksALimitAndTheyAreTuned() =>
        Assert.Matches($@"all +\| 0 of {Runs},[^|]+\| [01] +\| \d+ +\| [7-9]\d%", Succeeds("campaign", "--honest", "--runs", Runs));

    // Only about one run in 150 needs its line's lease.
    [Theory]
    [InlineData("--no-tolerance-term", Runs)]
    [InlineData("--no-line-lease", "640")]
    [InlineData("--no-unsettled-term", Runs)]
    public void ItFailsWithAPartOfTheSafetyTestRemoved(string flag, string runs)
    {
        (int code, string output, _) = Rfw("campaign", "--honest", "--runs", runs, flag);
        Assert.Contains("FAILED: more runs broke a limit", output);
        Assert.Equal(1, code);
    }

    [Theory]
    [MemberData(nameof(Understatements.Names), MemberType = typeof(Understatements))]
    public void ItFailsWithAListThatIsUnderstated(string understatement)
    {
        var campaign = new HonestCampaign { Misdeclare = Understatements.Of(understatement) };
        int[] seeds =
        [
            .. Enumerable.Range(1, 660).Where(RandomStretch.IsListed).Where(seed => HonestPlant.KindOf(seed) == PlantKind.Curved),
        ];

        // The watch most often sees the contradiction before a limit is broken.
        int failed = seeds
            .AsParallel()
            .Select(seed => campaign.Run(seed, 1)[0])
            .Count(run => run.Broke || run.Fault == Fault.Contradiction);
        Assert.InRange(failed, 5 * HonestCampaign.MostFaulted * seeds.Length, seeds.Length);
    }

    [Fact]
    public void ARippleWithinTheToleranceBreaksNoLimit() =>
        Succeeds("simulate", Checkout.PathOf("tools/Rfw.Tests/Cases/ripple.toml"), "--runs", "60");

    [Fact]
    public void FlagsOfOtherCampaignsAreRefused()
    {
        IsRefused("leave out --curved", "campaign", "--honest", "--curved");
        IsRefused("add --honest", "campaign", "--no-line-lease");
        IsRefused("not both", "campaign", "--honest", "--no-line-lease", "--no-tolerance-term");
    }
}
