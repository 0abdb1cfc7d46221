using MathNet.Numerics.Distributions;
using OxyPlot;
using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Reports;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>The experiment in section 5 of the paper, with its settings, and one zeroth-order gradient estimate for every method.</summary>
internal sealed class PaperExperiment(Plant quiet, Plant noisy, int firstSeed, int runs)
{
    private const double ValueNoise = 0.001;

    // The paper leaves these two open: the forward difference's step, as a share of a probe, and s0-LBM's repeats.
    private const double DifferenceStep = 0.1;
    private const double Repeats = 300;

    private readonly Dictionary<string, Course[]> _courses = [];

    public static string[] Headings =>
        [
            "method",
            "reached 1%",
            "readings to 1%",
            "objective calls to 1%",
            "moves to 1%",
            "runs with an unsafe step",
            "runs with an unsafe probe",
        ];

    public IEnumerable<string[]> Rows()
    {
        _courses["Reliable-FW"] = Seeds.Each(firstSeed, runs, seed =>
            Ours(quiet, seed, Method.NonconvexStochastic, ConfidenceRadius.Mixed)
        );
        _courses["Reliable-FW, the paper's radius"] = Seeds.Each(firstSeed, runs, seed =>
            Ours(quiet, seed, Method.NonconvexStochastic, ConfidenceRadius.Paper)
        );
        _courses["adaptive"] = Seeds.Each(firstSeed, runs, seed => Ours(quiet, seed, Method.Adaptive, ConfidenceRadius.Mixed));
        var problem = new TrueProblem(quiet);
        _courses["s0-LBM"] = Seeds.Each(firstSeed, runs, seed => Barrier(problem, seed, BarrierKind.Stochastic));
        _courses["0-LBM"] = Seeds.Each(firstSeed, runs, seed => Barrier(problem, seed, BarrierKind.Exact));
        foreach ((string name, Course[] courses) in _courses)
        {
            RunResult[] results = [.. courses.Select(course => course.Result)];
            Spread calls = Spread.Of(
                courses.Select(course =>
                    course.Steps.Find(step => step.Moves == course.Result.Within(0.01)?.Moves)?.Calls ?? double.PositiveInfinity
                )
            );
            yield return
            [
                name,
                $"{results.Count(run => run.Within(0.01) != null)} of {runs}",
                $"{Spread.Readings(results, 0.01)}",
                $"{calls}",
                $"{Spread.Moves(results, 0.01)}",
                $"{results.Count(run => run.UnsafeSteps > 0)}",
                $"{results.Count(run => run.UnsafeProbes > 0)}",
            ];
        }
    }

    /// <summary>The three panels, for the first seed. Call after <see cref="Rows"/>.</summary>
    public PlotModel[] Panels()
    {
        PlotModel Panel(string title, string axis, Func<Step, double> spent, params string[] methods)
        {
            PlotModel chart = Charts.Create(title, Charts.Log(axis), Charts.Linear("cost"));
            foreach (string method in methods)
            {
                OxyColor colour =
                    method.Contains("LBM", StringComparison.Ordinal) ? Charts.Red
                    : method == "Reliable-FW" ? Charts.Blue
                    : Charts.Grey;
                chart.AddLine(method, colour, _courses[method][0].Steps.Select(step => (spent(step), step.Cost)));
            }

            return chart;
        }

        var recording = new RunRecording();
        Ours(noisy, firstSeed, Method.NonconvexStochastic, ConfidenceRadius.Mixed, recording.Tap(null));
        return
        [
            Panel(
                "(a) Cost against feasibility readings",
                "readings",
                step => step.Readings,
                "Reliable-FW",
                "Reliable-FW, the paper's radius",
                "s0-LBM"
            ),
            Panel("(b) Cost against objective calls", "objective calls", step => step.Calls, "Reliable-FW", "0-LBM"),
            PathChart.Draw(recording, noisy, (0, 1), "(c) Reliable-FW from (130, 0.09), noise 0.06"),
        ];
    }

    private static bool IsOver(Referee referee) => Bench.IsOver(referee) || referee.Moves >= 3000;

    private static Course Ours(Plant plant, int seed, Method method, ConfidenceRadius radius, TextWriter? telemetry = null)
    {
        var course = new Course(new ForwardDifferences(plant, seed));
        Plant chosen = plant.With(settings =>
            (settings.Method, settings.Radius, settings.RelativeAccuracy, settings.MaxHours) = (method, radius, 0, 1e12f)
        );
        course.Result = new Simulator(chosen, seed)
        {
            Objective = course.Model,
            OnVisit = course.Visit,
            Until = course.Watch,
            Telemetry = telemetry,
        }.Run();
        return course;
    }

    private static Course Barrier(TrueProblem problem, int seed, BarrierKind kind)
    {
        var course = new Course(new ForwardDifferences(problem.Plant, seed));
        var bench = new Bench(problem, seed, course.Visit) { Objective = course.Model, Until = course.Watch };
        new LogBarrier(kind, Weight: 0.1, Period: 0, kind == BarrierKind.Exact ? 0 : Repeats, Smoothness: 5)
        {
            Lipschitz = 7,
        }.Run(bench);
        course.Result = bench.Result();
        return course;
    }

    private sealed record Step(long Moves, long Readings, double Calls, double Cost);

    /// <summary>What one run had spent at each of its steps.</summary>
    private sealed class Course(ForwardDifferences model)
    {
        private readonly Dictionary<long, long> _callsAtMove = [];
        private long _moves;
        private long _readings;

        public ForwardDifferences Model => model;

        public List<Step> Steps { get; } = [];

        public RunResult Result { get; set; } = null!;

        // Every method asks whether to go on right after a step, before it next uses the model.
        public bool Watch(Referee referee)
        {
            _callsAtMove.TryAdd(referee.Moves, model.Calls);
            return IsOver(referee);
        }

        public void Visit(Visit visit)
        {
            _moves++;
            if (visit.Kind == MoveKind.Step)
            {
                Steps.Add(new Step(_moves, _readings, _callsAtMove.GetValueOrDefault(_moves, model.Calls), visit.Cost));
            }

            _readings += visit.Readings;
        }
    }

    /// <summary>A gradient from d + 1 noisy values. A draw fixes their noise, as STORM needs.</summary>
    private sealed class ForwardDifferences(Plant plant, int seed) : IStochasticObjective
    {
        private readonly Random _random = Seeds.Stream(seed, Seeds.Gradient);
        private readonly double[] _noise = new double[plant.Settings.Inputs.Length + 1];

        public long Calls { get; private set; }

        public void Draw() => Normal.Samples(_random, _noise, 0, ValueNoise);

        public void Gradient(float[] position, float[] gradient)
        {
            double here = plant.Objective.At([.. position.Select(x => (double)x)]) + _noise[^1];
            for (int j = 0; j < gradient.Length; j++)
            {
                double step = DifferenceStep * plant.Settings.Inputs[j].Probe;
                gradient[j] = (float)(
                    (plant.Objective.At([.. position.Select((x, k) => k == j ? x + step : x)]) + _noise[j] - here) / step
                );
            }

            Calls += _noise.Length;
        }
    }
}
