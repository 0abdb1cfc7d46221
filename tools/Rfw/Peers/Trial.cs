using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>One run, with the referee's violations parted into positions and lines.</summary>
/// <param name="UnsafeSteps">Steps that ended outside a limit.</param>
/// <param name="UnsafeProbes">Probes that did.</param>
internal sealed record Trial(RunResult Result, long UnsafeSteps, long UnsafeProbes)
{
    /// <summary>Moves that ended inside the limits, and were outside on the way.</summary>
    public long UnsafeLines => Result.UnsafeSteps + Result.UnsafeProbes - UnsafeSteps - UnsafeProbes;

    /// <summary>On a plant in motion only the true readings count: a position may be left before it has done harm.</summary>
    public bool WasUnsafe => (Result.Excursions ?? UnsafeSteps + UnsafeProbes) > 0;

    /// <param name="run">Runs a method, and reports each of its visits.</param>
    public static Trial Of(PlantTruth truth, Func<Action<Visit>, RunResult> run)
    {
        long steps = 0,
            probes = 0;
        RunResult result = run(visit =>
        {
            if (visit.Kind != MoveKind.Startup && !truth.IsSafe(visit.Position))
            {
                (visit.Kind == MoveKind.Probe ? ref probes : ref steps)++;
            }
        });
        return new(result, steps, probes);
    }
}
