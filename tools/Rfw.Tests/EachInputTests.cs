using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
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
        string listed = Outside($"{name}-each-input");
        Assert.Equal(PlantFile.Load(listed).Settings.Sensors.Length, Lists(File.ReadAllText(listed)).Length);
        Assert.Equal(Lists(File.ReadAllText(listed)), Lists(Succeeds("check", Outside(name))));
        Assert.DoesNotContain("curvature =", Succeeds("check", listed));
    }

    [Fact]
    public void TheListsReachTheVirtualBoardAndMakeItsRunQuick()
    {
        string json = Succeeds("simulate", Outside("g24-each-input"), "--board", "esp32", "--max-readings", "5000", "--json");
        JsonNode run = JsonNode.Parse(json)["runs"][0];

        // The made-up converters' tolerances cost about a sixth of the gain. With one number, 5,000 readings leave a third.
        Assert.InRange((double)run["remaining"], 0, 0.25);
        Assert.InRange((int)run["moves"], 1, 80);
    }

    private static string Outside(string name) => Checkout.PathOf($"tools/Rfw.Tests/Outside/{name}.toml");
}
