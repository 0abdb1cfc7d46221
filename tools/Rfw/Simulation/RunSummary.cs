using System.Text.Json;
using System.Text.Json.Serialization;
using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>The results of `rfw simulate`, for people and as JSON.</summary>
internal sealed class RunSummary(Plant plant, RunResult[] runs)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    /// <summary>The last run's course, if the runs had a set length.</summary>
    public Course? Course { get; init; }

    /// <summary>The method's promise was broken, or a run could not go on. The paper's methods promise nothing of probes.</summary>
    public bool Failed =>
        runs.Any(run =>
            run.UnsafeSteps + run.UnsafeTransients > 0
            || (run.UnsafeProbes > 0 && IsAdaptive)
            || run.Fault != Fault.None
            || run.Status is Status.StartUnsafe or Status.StartNotShownSafe or Status.ModelFailed
        );

    /// <summary>What to say first and last, if a run went past a limit.</summary>
    public string? Alarm => BrokenLimits.Alarm(plant, runs);

    /// <summary>How the last run ended.</summary>
    public Ending LastEnding => Ending.Of(runs[^1]);

    /// <summary>The last run's time to 1% and in all.</summary>
    public string LastTime => PlantTime.Describe([runs[^1]], KnowsOptimum);

    private bool KnowsOptimum => (plant.KnownOptimum ?? plant.FoundOptimum) != null || Course != null;

    private bool IsAdaptive => plant.Settings.Method == Method.Adaptive;

    private bool HasLimits => TrueLimit.AllOf(plant).Length > 0;

    private string CostLabel => plant.Settings.Maximize ? "value" : "cost";

    public string ToJson() =>
        JsonSerializer.Serialize(
            new
            {
                Plant = plant.Name,
                plant.Settings.Method,
                plant.Settings.Radius,
                StartCost = plant.Objective.At(plant.Start) is var cost && double.IsFinite(cost) ? cost : (double?)null,
                plant.KnownOptimum,
                Violations = runs.Sum(run => run.Violations),
                Runs = runs,
                Hours = Course?.Optimum.Seconds / RunLength.SecondsPerHour,
                Course = Course?.Periods(),
                plant.FoundOptimum,
            },
            Json
        );

    public IEnumerable<string[]> Rows()
    {
        RunResult first = runs[0],
            tightest = runs.MinBy(run => run.SmallestSlack ?? double.MaxValue)!;
        string median = runs.Length == 1 ? "" : "median ";
        double Median(Func<RunResult, double?> figure) => Spread.Of(runs.Select(run => figure(run) ?? double.NaN)).Median;
        yield return runs.Length == 1
            ? ["position", string.Join(", ", first.Position.Select(input => $"{input.Key} = {Text.Number(input.Value)}"))]
            : ["runs", $"{runs.Length}, seeds {first.Seed} to {runs[^1].Seed}"];
        string left =
            first.Remaining == null
                ? ""
                : $"; {Text.Number((100 * Median(run => run.Remaining)) + 0.0, 2)}% of the way to {(Course == null ? Text.Number(plant.KnownOptimum!.Value) : "the optimum")} is left";
        yield return
        [
            median + CostLabel,
            $"{Text.Number(Median(run => run.Cost))}, from {Text.Number(plant.Objective.At(plant.Start))}{left}",
        ];
        if (Course != null)
        {
            double[] means = [.. runs.Select(run => run.MeanRemaining).OfType<double>()];
            yield return
            [
                $"mean left from hour {Course.HoursLeftOut}",
                means.Length == 0
                    ? "nothing to score after that time"
                    : $"{Text.Number(100 * means.Average(), 2)}% of the way from the start to {plant.OptimumName()}"
                        + (runs.Length == 1 ? "" : $"; {Text.Number(100 * means.Max(), 2)}% in the worst run"),
            ];
        }

        if (plant.FoundOptimum is { } found)
        {
            // The search can miss a better position. A run that passes it by a tenth of the way has found one.
            double start = plant.Objective.At(plant.Start);
            bool beaten = runs.Any(run => run.Violations == 0 && (run.Cost - found) / (start - found) < -0.1);
            yield return
            [
                "optimum",
                $"{Text.Number(found)}, found by a search of the simulate formulas"
                    + (beaten ? "; the run did better, so the search missed the real one" : ""),
            ];
        }

        yield return [median + "plant time", PlantTime.Describe(runs, KnowsOptimum)];
        yield return [median + "readings", Text.Count(Median(run => run.Readings))];
        yield return [median + "moves", Text.Count(Median(run => run.Moves))];
        foreach (double share in Referee.Shares.Where(_ => KnowsOptimum))
        {
            int reached = runs.Count(run => run.Within(share) != null);
            string cost =
                $"{median}{Text.Count(Spread.Readings(runs, share).Median)} readings, {Text.Count(Spread.Moves(runs, share).Median)} moves";
            yield return
            [
                $"to within {100 * share}%",
                reached == 0 ? "not reached"
                : reached == runs.Length ? cost
                : $"{cost}; reached in {reached} runs",
            ];
        }

        yield return
        [
            "distance to a limit",
            tightest.SmallestSlack is { } slack
                ? $"{tightest.TightestSensor} {(slack < 0 ? "went" : "stayed at least")} {Text.Number(Math.Abs(slack), 3)} {(slack < 0 ? "past" : "inside")} its limit"
            : HasLimits ? "no position after start-up"
            : "there is no limit",
        ];
        yield return ["violations", Violations()];
        if (plant.Changes() && runs.SelectMany(run => run.PastLimit).ToList() is [_, ..] past)
        {
            yield return
            [
                "past a limit",
                $"{past.Count} in all, the longest for {Text.Duration(past.Max(e => e.ToSeconds - e.FromSeconds))}; "
                    + $"{past.Count(e => e.InUpset)} in a change beyond the declared drift; "
                    + $"{past.Count(e => e.Reported)} reported by a recovery or a fault",
            ];
        }

        if (runs.Sum(run => run.PowerCuts) is > 0 and var cuts)
        {
            yield return ["power cuts", Text.Count(cuts)];
        }

        foreach (var same in runs.SelectMany(run => run.Recoveries).GroupBy(recovery => recovery.Why()))
        {
            string when = same.Count() == 1 ? "once, after" : $"{same.Count()} times, first after";
            yield return ["started over", $"{when} {Text.Duration(same.Min(recovery => recovery.Seconds))}, because {same.Key}"];
        }

        foreach (var same in runs.Select(Ending.Of).GroupBy(Kind).OrderByDescending(same => same.Count()))
        {
            string words = same.OrderBy(ending => ending.Left.Gap).ElementAt(same.Count() / 2).Explain(plant);
            yield return ["stopped", runs.Length == 1 ? words : $"{same.Count()} {(same.Count() == 1 ? "run" : "runs")}: {words}"];
        }
    }

    // Runs that finish beside different limits have still ended alike, but not those that converge in different senses.
    private (string, bool, string?, bool) Kind(Ending ending) =>
        (
            ending.Outcome,
            ending.BrokeLimit,
            ending.Outcome is "converged" or "running" or "budget-spent" or "stalled" or "no-slope" or "return-path-full"
                ? null
                : ending.Blocking,
            ending is { Outcome: "converged", BrokeLimit: false, Left.IsSmall: true } && plant.Settings.Accuracy == 0
        );

    private string Violations()
    {
        long steps = runs.Sum(run => run.UnsafeSteps),
            probes = runs.Sum(run => run.UnsafeProbes),
            transients = runs.Sum(run => run.UnsafeTransients),
            startups = runs.Sum(run => run.UnsafeStartups);
        string settling = transients == 0 ? "" : $", {transients} while the plant settled";
        return $"{steps + probes + transients}"
            + (
                steps + probes + transients == 0
                    ? ""
                    : $" ({steps} steps, {probes} probes{settling}{(IsAdaptive ? "" : "; this method does not test its probes")})"
            )
            + (startups == 0 ? "" : $"; start-up, which is untested, was outside the limits {startups} times");
    }
}
