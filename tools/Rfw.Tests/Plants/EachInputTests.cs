using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ReliableFW.Nano.Esp32;
using Rfw.Plants;

namespace Tests;

/// <summary>A curvature for each input, from what `rfw check` prints to a run.</summary>
public class EachInputTests : Scratch
{
    [Theory]
    [InlineData("g24")]
    [InlineData("hs100")]
    public void CheckPrintsTheListsOfTheFileThatHasThemAndThenHasNoMoreToSay(string name)
    {
        static string[] Lists(string text) => [.. Regex.Matches(text, @"curvature = \[.*\]").Select(match => match.Value)];
        string listed = Checkout.OutsidePath($"{name}-each-input");
        Assert.Equal(PlantFile.Load(listed).Settings.Sensors.Length, Lists(File.ReadAllText(listed)).Length);
        Assert.Equal(Lists(File.ReadAllText(listed)), Lists(Succeeds("check", Checkout.OutsidePath(name))));
        Assert.DoesNotContain("curvature =", Succeeds("check", listed));
    }

    [Fact]
    public void TheListsReachTheVirtualBoardAndMakeItsRunQuick()
    {
        string json = Succeeds("simulate", Checkout.OutsidePath("g24-each-input"), "--board", "esp32", "--max-readings", "5000", "--json");
        JsonNode run = JsonNode.Parse(json)["runs"][0];

        // The made-up converters' tolerances cost about a sixth of the gain. With one number, 5,000 readings leave a third.
        Assert.InRange((double)run["remaining"], 0, 0.25);
        Assert.InRange((int)run["moves"], 1, 80);
    }

    [Fact]
    public void ABoardAllowsForAListsLargestEntryWhereStepsMissItsLevels()
    {
        static float Error(string curvature)
        {
            Plant plant = PlantFile.Parse(
                "p",
                $$"""
                name = "p"
                board.chip = "esp32"
                objective.minimize = "a"
                input = [
                    { name = "a", min = 0, max = 1, start = 0.49, probe = 0.14, resolution = 0.07, pin = 18 },
                    { name = "b", min = 0, max = 1, start = 0.5, probe = 0.1, pin = 19 },
                ]
                [[sensor]]
                name = "s"
                max = 80
                noise = 0.1
                tolerance = 2
                pin = 32
                calibration = [[100, 0], [2900, 100]]
                curvature = {{curvature}}
                """
            );
            return LeastTolerance.OfSteps(plant.Settings, plant.Wiring, 0);
        }

        Assert.Equal(Error("50"), Error("[1, 50]"));
        Assert.True(Error("1") < Error("50"));
    }
}
