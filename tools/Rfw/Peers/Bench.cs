using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Campaigns;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>What a baseline can do to a plant: move, read, and ask the model. The same referee scores it as scores the library.</summary>
internal sealed class Bench
{
    /// <summary>A run of any method ends at 0.1%, or when it has spent this many moves.</summary>
    public const int MostMoves = 20_000;

    private readonly SimulatedSensors _sensors;
    private readonly Referee _referee;
    private readonly PlantInMotion? _motion;
    private readonly int _seed;

    public Bench(TrueProblem problem, int seed, Action<Visit>? onVisit = null)
    {
        (Problem, _seed) = (problem, seed);
        _sensors = new SimulatedSensors(problem.Plant, seed);
        _referee = new Referee(problem.Plant, onVisit);
        if (problem.Plant.HasDynamics)
        {
            _motion = new PlantInMotion(problem.Plant, problem.Plant.Start, seed);
            _referee.Follow(_motion);
        }

        Random = Seeds.Stream(seed, Seeds.Method);
        Objective = FormulaObjective.Of(problem.Plant, seed);
    }

    public TrueProblem Problem { get; }

    public Random Random { get; }

    /// <summary>The model, which costs the plant nothing.</summary>
    public IObjective Objective { get; init; }

    public Func<Referee, bool> Until { get; init; } = IsOver;

    /// <summary>On a plant with dynamics, how long it is left after each move. A run begins at rest at the start.</summary>
    public long WaitMilliseconds { get; set; }

    public bool Done => Until(_referee);

    public long Readings => _referee.Readings;

    public static bool IsOver(Referee referee) =>
        referee.Milestones.Count == Referee.Shares.Length || referee.Moves >= MostMoves || referee.Readings >= 1e15;

    /// <summary>Moves as near to u as the actuators' ranges allow, and returns where that is.</summary>
    public Vector<double> Move(MoveKind kind, Vector<double> u)
    {
        Vector<double> reached = Problem.Clamp(u);
        double[] position = Problem.Position(reached);
        bool stays = _referee.Moves == 0 || position.SequenceEqual(_referee.Position);
        _referee.Move(kind, position);
        _motion?.MoveTo(position);
        Pass(stays ? 0 : WaitMilliseconds);
        return reached;
    }

    /// <summary>The mean measured slack of each limit, over a batch of readings at the present position.</summary>
    public Vector<double> Read(long count) => ReadWithCost(count).Slacks;

    /// <summary>The same, and the cost that those readings give if it is measured; otherwise 0. A known limit is exact.</summary>
    public (Vector<double> Slacks, double Cost) ReadWithCost(long count)
    {
        double[] position = _referee.Position,
            means = _motion == null ? _sensors.Mean(position, count) : MeanInMotion(_motion, count);
        _referee.Read(means.Length == 0 ? 0 : count);
        double Measure(TrueSlack slack) =>
            slack.Source < means.Length ? slack.Sign * (means[slack.Source] - slack.Level) : slack.At(position);
        return (
            Vector<double>.Build.Dense([.. Problem.Truth.Slacks.Select(Measure)]),
            Problem.Plant.Sign * (Problem.Plant.MeasuredObjective?.At([.. position, .. means]) ?? 0)
        );
    }

    /// <summary>The gradient of a cost that is not measured.</summary>
    public Vector<double> Gradient(Vector<double> u)
    {
        float[] gradient = new float[u.Count];
        (Objective as IStochasticObjective)?.Draw();
        Objective.Gradient([.. Problem.Position(u).Select(x => (float)x)], gradient);
        return Problem.Units.MapIndexed((j, unit) => Problem.Plant.Sign * unit * gradient[j]);
    }

    public RunResult Result()
    {
        _motion?.ComeToRest();
        _referee.CloseVisit();
        return new RunResult(Problem.Plant, _seed, _referee);
    }

    private double[] MeanInMotion(PlantInMotion motion, long count)
    {
        double[] means = new double[Problem.Plant.Settings.Sensors.Length];
        for (long reading = 0; reading < count; reading++)
        {
            for (int i = 0; i < means.Length; i++)
            {
                means[i] += motion.Read(i) / count;
            }

            Pass(Math.Max(IRig.Tick, Problem.Plant.Settings.SampleMilliseconds));
        }

        return means;
    }

    private void Pass(long milliseconds)
    {
        if (_motion != null)
        {
            _motion.AdvanceTo(_motion.Milliseconds + milliseconds);
            _referee.WaitUntil(_motion.Milliseconds / 1000.0);
        }
    }
}
