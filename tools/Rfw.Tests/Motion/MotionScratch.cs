using System.Text.Json;

namespace Tests;

/// <summary>A test of a small heater whose sensor has some more keys.</summary>
public abstract class MotionScratch : Scratch
{
    /// <summary>Its step response peaks at 1.261, and is over in well under the wait.</summary>
    protected const string Overshoots = "simulate_lag_ms = 500\nsimulate_overshoot = { share = 0.4, lag_ms = 6000 }";

    protected static JsonElement FirstRun(params string[] args) =>
        JsonDocument.Parse(Rfw(["simulate", .. args, "--json"]).Output).RootElement.GetProperty("runs")[0];

    protected string Heater(string keys, int settle = 60_000, string formula = "22 + 0.7*heater", string tables = "") =>
        Write(
            "heater.toml",
            $$"""
            name = "heater"
            objective.maximize = "heater"
            timing = { settle_ms = {{settle}}, sample_ms = 100 }
            input = [{ name = "heater", min = 0, max = 100, start = 20, probe = 5 }]

            [[sensor]]
            name = "temperature"
            max = 70
            noise = 0.125
            tolerance = 0.1
            simulate = "{{formula}}"
            {{keys}}
            {{tables}}
            """
        );
}
