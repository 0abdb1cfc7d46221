using OxyPlot;
using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Rfw.Evidence;

/// <summary>One method's runs on one plant.</summary>
internal sealed record Entry(string Method, string Settings, RunResult[] Runs);

/// <summary>Our methods and the baselines on one plant, with the same seeds, model and referee.</summary>
internal sealed class Comparison
{
    // The baselines are tuned on seeds that are never reported.
    private const int TuningSeed = 2_000_000_000;
    private const int TuningRuns = 7;

    private readonly TrueProblem _problem;

    public Comparison(Plant plant, int firstSeed, int runs, Func<string, bool> wanted)
    {
        _problem = new TrueProblem(plant with { KnownOptimum = new TrueProblem(plant).BestValue });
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
                settings,
                Seeds.Each(firstSeed, runs, seed => new Simulator(chosen, seed) { Until = Bench.IsOver }.Run())
            );
        }

        Entry Tuned(string name)
        {
            IBaseline best = Grid(name).MinBy(baseline => Merit(Run(baseline, TuningSeed, TuningRuns)))!;
            return new(name, best.ToString()!, Run(best, firstSeed, runs));
        }

        Entries =
        [
            .. Methods.Where(wanted).Select(name => Text.FromWord<Method>(name) is { } method ? Ours(method) : Tuned(name)),
        ];
    }

    public static string[] Methods => [.. Text.Words<Method>(), "safe-frank-wolfe", "0-lbm", "s0-lbm", "lb-sgd"];

    public Entry[] Entries { get; }

    public string Title =>
        $"{_problem.Plant.Name}: from {Text.Number(_problem.Plant.Objective.At(_problem.Plant.Start))} to {Text.Number(_problem.BestValue)}";

    public static string[] Headings =>
        [
            "method",
            .. Referee.Shares.SelectMany(share => new[] { $"readings to {100 * share}%", $"moves to {100 * share}%" }),
            "unsafe steps",
            "unsafe probes",
            "settings",
        ];

    public IEnumerable<string[]> Rows() =>
        Entries
            .Select(entry =>
                (string[])
                    [
                        entry.Method,
                        .. Referee.Shares.SelectMany(share =>
                            new[] { Spread.Readings(entry.Runs, share).ToString(), Spread.Moves(entry.Runs, share).ToString() }
                        ),
                        Unsafe(entry, run => run.UnsafeSteps),
                        Unsafe(entry, run => run.UnsafeProbes),
                        entry.Settings,
                    ]
            )
            .Append([
                "floor",
                .. Referee.Shares.SelectMany(share => new[] { Text.Count(_problem.Floor(share)), "" }),
                "",
                "",
                "told the optimum and the slopes",
            ]);

    /// <summary>Moves against readings, with a point at each share that the median run reached.</summary>
    public PlotModel Chart()
    {
        PlotModel chart = Charts.Create(
            $"{_problem.Plant.Name}: medians to 10%, 1% and 0.1%",
            Charts.Log("readings"),
            Charts.Log("moves")
        );
        foreach (Entry entry in Entries)
        {
            int index = Array.IndexOf(Methods, entry.Method);
            IEnumerable<(double, double)> points = Referee.Shares.Select(share =>
                (Math.Max(1, Spread.Readings(entry.Runs, share).Median), Spread.Moves(entry.Runs, share).Median)
            );
            bool ours = Text.FromWord<Method>(entry.Method) != null;
            chart
                .AddLine(entry.Method, Charts.Palette[index], points, ours ? LineStyle.Solid : LineStyle.Dash)
                .WithDots(ours ? MarkerType.Circle : MarkerType.Square)
                .StrokeThickness = index == 0 ? 3 : 1.2;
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

    private static string Unsafe(Entry entry, Func<RunResult, long> count) =>
        entry.Runs.Count(run => count(run) > 0) is > 0 and var runs ? $"{Text.Count(entry.Runs.Sum(count))} in {runs} runs" : "0";

    // Lower is better: reach 1%, or failing that 10%; then no unsafe step in most runs; then the least readings times moves.
    // Readings count by their upper quartile, since a bold setting is either very cheap or very dear.
    private static (int Missed, bool Unsafe, double Cost) Merit(RunResult[] runs)
    {
        int missed = Referee.Shares.Take(2).Count(share => !double.IsFinite(Spread.Moves(runs, share).Median));
        double share = missed == 0 ? 0.01 : 0.1;
        return (
            missed,
            2 * runs.Count(run => run.UnsafeSteps > 0) > runs.Length,
            missed == 2
                ? runs.Average(run => run.Remaining ?? 1)
                : Spread.Readings(runs, share).Upper * Spread.Moves(runs, share).Median
        );
    }

    private IEnumerable<IBaseline> Grid(string name) =>
        name switch
        {
            "safe-frank-wolfe" => SafeFrankWolfe.Grid,
            "0-lbm" => LogBarrier.Grid(BarrierKind.Exact, _problem),
            "s0-lbm" => LogBarrier.Grid(BarrierKind.Stochastic, _problem),
            _ => LogBarrier.Grid(BarrierKind.Sgd, _problem),
        };

    private RunResult[] Run(IBaseline baseline, int firstSeed, int runs) =>
        Seeds.Each(
            firstSeed,
            runs,
            seed =>
            {
                var bench = new Bench(_problem, seed);
                baseline.Run(bench);
                return bench.Result();
            }
        );
}
