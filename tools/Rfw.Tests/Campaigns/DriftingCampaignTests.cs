using Rfw.Campaigns;
using Rfw.Checks;
using Rfw.Plants;

namespace Tests;

public class DriftingCampaignTests : Scratch
{
    [Fact]
    public void NoRunBreaksALimit() => Assert.Matches(@"all +\| 0 of 30,", Succeeds("campaign", "--drifting", "--runs", "30"));

    // This plant's noisy cost asks for a batch that is longer than its lease.
    [Fact]
    public void NoBatchOutlastsItsLease() => Assert.Equal(0, new DriftingCampaign().Run(87).Violations);

    [Fact]
    public void ItFailsWhenTheDriftIsUnderstated()
    {
        (int code, string output, _) = Rfw("campaign", "--drifting", "--no-drift-term", "--runs", "15");
        Assert.Contains("FAILED", output);
        Assert.Equal(1, code);
    }

    [Fact]
    public void EverySensorDriftsExactlyAsFastAsItDeclares() => Assert.All(Enumerable.Range(0, 15), seed =>
        {
            Plant plant = DriftingCampaign.PlantOf(seed);
            double real = DriftSearch.Find(new ScaledFormula(plant.Truth[0], plant.Settings.Inputs)).PerHour;
            Assert.InRange(real / plant.Settings.Sensors[0].Drift, 0.999, 1.000001);
        });

    [Fact]
    public void FlagsOfOtherCampaignsAreRefused()
    {
        IsRefused("leave out --curved", "campaign", "--drifting", "--curved");
        IsRefused("add --drifting", "campaign", "--no-drift-term");
    }
}
