using OxyPlot;
using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>One method's runs on one plant.</summary>
internal sealed record Entry(string Method, string Settings, Trial[] Trials)
{
    public RunResult[] Runs { get; } = [.. Trials.Select(trial => trial.Result)];
}

/// <summary>Our methods and the baselines on one plant, with the same seeds, model and referee.</summary>
internal sealed class Comparison
{
    private readonly TrueProblem _problem;
    private readonly Race _race;
    private readonly Lazy<SafeOptGrid> _points;

    public Comparison(Plant plant, int firstSeed, int runs, Func<string, bool> wanted)
    {
        if (plant.RequireTruth().Any(truth => truth.UsesTime))
        {
            throw new InputException(
                $"{plant.Path}: a simulate formula uses time, and the peers need a steady plant; put a number in its place"
            );
        }

        _problem = new TrueProblem(plant with { KnownOptimum = new TrueProblem(plant).BestValue });
        _points = new(() => new SafeOptGrid(_problem));
        _race = new Race(_problem);
        Entry Ours(Method method)
        {
            Plant chosen = _problem.Plant.With(settings =>
                (settings.Method, settings.Accuracy, settings.RelativeAccuracy, settings.MaxReadings, settings.MaxRounds) = (
                    method,
                    0,
                    0,
                    0,
                    100_000
                )
            );
            string settings =
                $"{Text.Word(chosen.Settings.Radius)} radius"
                + (method == Method.Adaptive ? "" : $", batch constant {chosen.Settings.BatchConstant}");
            return new(
                Text.Word(method),
                InMotion ? "through the controller"
                    : _problem.IsAffine ? settings
                    : "",
                Seeds.Each(firstSeed, runs, seed =>
                    Trial.Of(_problem.Truth, onVisit =>
                        InMotion
                            ? new ControllerSimulator(chosen, seed) { Until = _race.IsOver, OnVisit = onVisit }.Run()
                            : new Simulator(chosen, seed) { Until = _race.IsOver, OnVisit = onVisit }.Run()
                    )
                )
            );
        }

        Entry Tuned(string name)
        {
            IBaseline best = _race.Tune(Grid(name));
            return new(name, best.ToString()!, _race.Run(best, firstSeed, runs));
        }

        ILookup<string?, string> byObstacle = Methods.Where(wanted).ToLookup(Obstacle);
        Entries = [.. byObstacle[null].Select(name => Text.FromWord<Method>(name) is { } method ? Ours(method) : Tuned(name))];
        LeftOut =
        [
            .. byObstacle.Where(same => same.Key != null).Select(same => $"Left out: {string.Join(", ", same)}. {same.Key}"),
        ];
    }

    public static string[] Methods =>
        [.. Text.Words<Method>(), "safe-frank-wolfe", "0-lbm", "s0-lbm", "lb-sgd", "safeopt-true", "safeopt-fitted"];

    public Entry[] Entries { get; }

    /// <summary>A line for each reason why methods were not run.</summary>
    public string[] LeftOut { get; }

    public string Title =>
        $"{_problem.Plant.Name}: from {Text.Number(_problem.Plant.Objective.At(_problem.Plant.Start))} to {Text.Number(_problem.BestValue)}";

    public string[] Headings =>
        [
            "method",
            .. Shares.SelectMany(share => new[] { $"readings to {100 * share}%", $"moves to {100 * share}%" }),
            "plant time to 1%",
            "reached 1%",
            "unsafe steps",
            "unsafe probes",
            "unsafe lines",
            .. InMotion ? ["true reading past a limit"] : Array.Empty<string>(),
            "settings",
        ];

    private double[] Shares => _race.Shares;

    private bool InMotion => _problem.Plant.HasDynamics;

    // The floor counts readings of a settled plant, to a share that only the affine race runs to.
    private bool HasFloor => _problem.IsAffine && !InMotion;

    public IEnumerable<string[]> Rows()
    {
        foreach (Entry entry in Entries)
        {
            double seconds = Spread.Of(entry.Runs.Select(run => _race.Seconds(run.Within(0.01)))).Median;
            yield return
            [
                entry.Method,
                .. Shares.SelectMany(share =>
                    new[] { Spread.Readings(entry.Runs, share).ToString(), Spread.Moves(entry.Runs, share).ToString() }
                ),
                double.IsFinite(seconds) ? Text.Duration(seconds) : "",
                $"{entry.Runs.Count(run => run.Within(0.01) != null)}",
                Unsafe(entry, run => run.UnsafeSteps),
                Unsafe(entry, run => run.UnsafeProbes),
                Unsafe(entry, run => run.UnsafeLines),
                .. InMotion ? [Unsafe(entry, run => run.Result.Excursions ?? 0)] : Array.Empty<string>(),
                entry.Settings,
            ];
        }

        if (HasFloor)
        {
            string[] cells = ["floor", .. Shares.SelectMany(share => new[] { Text.Count(_problem.Floor(share)), "" })];
            yield return
            [
                .. cells,
                .. Enumerable.Repeat("", Headings.Length - cells.Length - 1),
                "told the optimum and the slopes",
            ];
        }
    }

    /// <summary>Moves against readings, with a point at each share that the median run reached.</summary>
    public PlotModel Chart()
    {
        PlotModel chart = Charts.Create(
            $"{_problem.Plant.Name}: medians to {string.Join(", ", Shares.Select(share => $"{100 * share}%"))}",
            Charts.Log("readings"),
            Charts.Log("moves")
        );
        foreach (Entry entry in Entries)
        {
            int index = Array.IndexOf(Methods, entry.Method);
            IEnumerable<(double, double)> points = Shares.Select(share =>
                (Math.Max(1, Spread.Readings(entry.Runs, share).Median), Spread.Moves(entry.Runs, share).Median)
            );
            bool ours = Text.FromWord<Method>(entry.Method) != null;
            chart
                .AddLine(
                    entry.Method,
                    Charts.Palette[index < Charts.Palette.Length ? index : index - Charts.Palette.Length + 2],
                    points,
                    ours ? LineStyle.Solid : LineStyle.Dash
                )
                .WithDots(ours ? MarkerType.Circle : MarkerType.Square)
                .StrokeThickness = index == 0 ? 3 : 1.2;
        }

        if (!HasFloor)
        {
            return chart;
        }

        chart.Annotations.Add(
            new OxyPlot.Annotations.LineAnnotation
            {
                Type = OxyPlot.Annotations.LineAnnotationType.Vertical,
                X = _problem.Floor(0.01),
                Color = Charts.Grey,
                Text = "floor at 1%",
            }
        );
        chart.AddLine(null, OxyColors.Transparent, [(_problem.Floor(0.01), 10)]);
        return chart;
    }

    private static string Unsafe(Entry entry, Func<Trial, long> count) =>
        entry.Trials.Count(run => count(run) > 0) is > 0 and var runs
            ? $"{Text.Count(entry.Trials.Sum(count))} in {runs} runs"
            : "0";

    // Why a method is not run on this plant, or null if it is.
    private string? Obstacle(string name) =>
        name switch
        {
            "adaptive" => null,
            "safeopt-true" or "safeopt-fitted" => _problem.IsAffine && !InMotion
                ? "SafeOpt's grid is too coarse for the race to 0.1% on an affine plant."
            : _problem.Inputs > SafeOptGrid.MostInputs
                ? $"SafeOpt searches a grid, which is too large beyond {SafeOptGrid.MostInputs} inputs; this plant has {_problem.Inputs}."
            : null,
            _ when InMotion => "Each takes hundreds of moves or more, and would have to wait after every one.",
            "s0-lbm" or "lb-sgd" => null,
            _ when _problem.IsAffine => null,
            "0-lbm" => "It takes readings as exact; s0-lbm is its form for noisy ones.",
            _ => $"Each needs limits on affine sensors and a model of the cost; this plant has {_problem.Complication}.",
        };

    private IEnumerable<IBaseline> Grid(string name) =>
        name switch
        {
            "safe-frank-wolfe" => SafeFrankWolfe.Grid,
            "0-lbm" => LogBarrier.Grid(BarrierKind.Exact, _problem),
            "s0-lbm" => LogBarrier.Grid(BarrierKind.Stochastic, _problem),
            "lb-sgd" => LogBarrier.Grid(BarrierKind.Sgd, _problem),
            _ => SafeOpt.Grid(_points.Value, trueKernels: name == "safeopt-true", _problem.Plant),
        };
}
