using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Tests;

public class StartCheckTests : Scratch
{
    [Theory]
    [InlineData("start = 80", "", 1, "'t' is 78, 8 past t max 70. To run, choose another start, such as start = 63 on 'heater'.")]
    [InlineData("start = 60", "min = 64", 1, "'t' is 64, right on t min 64")]
    [InlineData("start = 60", "tolerance = 3", 1, "only 6 inside t max 70, with a noise of 0.3; every position needs 6 for twice")]
    [InlineData("start = 60", "tolerance = 2.985", 0, "warning: start-up will be slow")]
    [InlineData("start = 66", "", 1, "goes to heater = 71, flow = 10, where 't' is 71.7, past t max 70. Type probe = 2.2 there")]
    [InlineData("start = 20, fallback = 100", "", 1, "fallback, heater = 100, flow = 10, where 't' is 92")]
    [InlineData("start = 0", "", 2, "at the start")]
    [InlineData("start = 20", "tolerance = 0.5", 0, "stay about 1 or more inside t max 70: 1 for twice its tolerance")]
    [InlineData("start = 20, resolution = 5, ramp_step = 5", "", 0, "1.8 for half a step")]
    [InlineData("start = 20", "drift = 2", 0, "in reserve against drift")]
    public void AStartIsJudgedInTheUsersNumbers(string heater, string sensor, int exit, string words)
    {
        (int code, string output, string error) = Rfw("check", PlantWith(heater, sensor));
        Assert.Contains(words, output + error);
        Assert.Equal(exit, code);
    }

    [Theory]
    [InlineData("start = 20", "tolerance = 0.5")]
    [InlineData("start = 20, ramp_step = 2", "tolerance = 0.2")]
    public void TheClearanceIsWhatARunKeeps(string heater, string sensor)
    {
        string plant = PlantWith(heater, sensor);
        double said = double.Parse(
            Regex.Match(Succeeds("check", plant), @"about (\S+) or more").Groups[1].Value,
            CultureInfo.InvariantCulture
        );
        double kept = (double)JsonNode.Parse(Succeeds("simulate", plant, "--json"))["runs"][0]["smallest_slack"];
        Assert.InRange(kept, 0.9 * said, 2 * said);
    }

    private string PlantWith(string heater, string sensor) =>
        Write(
            "plant.toml",
            $$"""
            name = "oven"
            objective.minimize = "1/heater - heater + (flow - 10)^2"
            input = [
                { name = "heater", min = 0, max = 100, probe = 5, {{heater}} },
                { name = "flow", min = 0, max = 60, start = 10, probe = 3 },
            ]

            [[sensor]]
            name = "t"
            max = 70
            noise = 0.3
            simulate = "22 + 0.7*heater"
            {{sensor}}
            """
        );
}
