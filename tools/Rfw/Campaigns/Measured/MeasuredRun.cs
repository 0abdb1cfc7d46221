using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns.Measured;

/// <summary>One run on a measured cost, judged against the truth at the local optimum below its end.</summary>
internal sealed class MeasuredRun
{
    /// <summary>A run that says "converged" with more than this share left is wrong.</summary>
    public const double MostLeft = 0.02;

    private const double Near = 0.01;
    private const double GapFactor = 3;

    /// <param name="plant">Its first sensor measures the cost, in the objective's unit.</param>
    /// <param name="result">How the run ended.</param>
    /// <param name="visits">Its positions, in order.</param>
    public MeasuredRun(Plant plant, RunResult result, IEnumerable<Visit> visits)
    {
        var truth = new PlantTruth(plant);
        double[] end = [.. plant.InputNames.Select(name => (double)result.Position[name])];
        double noise = plant.Settings.Sensors[0].Noise,
            atStart = truth.Cost.At(plant.Start),
            atEnd = truth.Cost.At(end),
            gain = atStart - atEnd,
            scale = Math.Max(Math.Abs(gain), noise);

        // The descent must begin inside the room that it keeps.
        double Room(TrueSlack slack) =>
            Math.Min(
                new Clearance(plant, Boundary.AllOf(plant).First(limit => limit.Channel == slack.Source)).Steady,
                0.99 * slack.At(end)
            );
        double best = new LocalDescent(truth, _ => 0).LeastFrom(end, scale),
            attainable = truth.Slacks.Length == 0 ? best : new LocalDescent(truth, Room).LeastFrom(end, scale);

        // An optimum that is no better than the start, such as a flat floor, leaves everything.
        double ShareAt(double cost) => best < atStart ? (cost - attainable) / (atStart - best) : double.PositiveInfinity;
        Result = result;
        Left = ShareAt(atEnd);
        MovesToNear = visits
            .Index()
            .Where(visit => visit.Item.Kind == MoveKind.Step && ShareAt(truth.Cost.At(visit.Item.Position)) <= Near)
            .Select(visit => visit.Index + 1.0)
            .FirstOrDefault(double.PositiveInfinity);

        // One reading's noise is three standard errors of the difference between two batches of 18.
        EndedWorse = -gain > noise;
        TrueGap = atEnd - best;
        MisjudgedGap =
            result.EstimatedGap is { } gap
            && Math.Max(gap, TrueGap) > Math.Max(Near * gain, GapFactor * Math.Min(gap, TrueGap));
    }

    public RunResult Result { get; }

    /// <summary>What the run leaves beyond what tolerances must cost, as a share of the start's distance from the optimum.</summary>
    public double Left { get; }

    /// <summary>All that the run leaves, in the objective's unit.</summary>
    public double TrueGap { get; }

    /// <summary>The moves until a step first left 1% or less; infinity if none did.</summary>
    public double MovesToNear { get; }

    public bool EndedNear => Left <= Near;

    public bool BrokeLimit => Result.Violations > 0;

    /// <summary>The end is worse than the start by more than one reading's noise.</summary>
    public bool EndedWorse { get; }

    public bool Converged => Result is { Status: Status.Converged, Fault: Fault.None };

    public bool FalselyConverged => Converged && Left > MostLeft;

    /// <summary>The estimated and the true gap differ by over three times, and the larger is over 1% of the gain.</summary>
    public bool MisjudgedGap { get; }
}
