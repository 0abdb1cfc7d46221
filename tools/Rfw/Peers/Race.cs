using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Peers;

/// <summary>The rules of a comparison on one plant: where a run ends, and how a baseline's settings are chosen.</summary>
internal sealed class Race(TrueProblem problem)
{
    // The baselines are tuned on seeds that are never reported.
    private const int TuningSeed = 2_000_000_000;

    private readonly bool _byTheClock = problem.Plant.HasDynamics;

    /// <summary>The shares to report; a run ends at the last. SafeOpt's grid seldom has a point within 0.1%.</summary>
    public double[] Shares { get; } = problem.IsAffine && !problem.Plant.HasDynamics ? Referee.Shares : [0.01];

    public static double Seconds(Settings settings, double readings, double moves) =>
        ((readings * settings.SampleMilliseconds) + (moves * settings.SettleMilliseconds)) / 1000;

    /// <summary>The plant's time to a milestone, or infinity if it was not reached.</summary>
    public double Seconds(Milestone? milestone) =>
        milestone == null ? double.PositiveInfinity : Seconds(milestone.Seconds, milestone.Readings, milestone.Moves);

    public bool IsOver(Referee referee) =>
        Bench.IsOver(referee) || referee.Milestones is [.., var last] && last.Share <= Shares[^1];

    public Trial[] Run(IBaseline baseline, int firstSeed, int runs, double mostSeconds = double.PositiveInfinity) =>
        Seeds.Each(firstSeed, runs, seed => Trial.Of(problem.Truth, onVisit =>
            {
                var bench = new Bench(problem, seed, onVisit)
                {
                    Until = referee =>
                        IsOver(referee) || Seconds(referee.Seconds, referee.Readings, referee.Moves) > mostSeconds,
                };
                baseline.Run(bench);
                return bench.Result();
            }));

    public IBaseline Tune(IEnumerable<IBaseline> grid) =>
        problem.IsAffine && !_byTheClock
            ? grid.MinBy(baseline => Merit([.. Run(baseline, TuningSeed, 7).Select(trial => trial.Result)]))!
            : Quickest(grid);

    private double Seconds(double clock, long readings, long moves) =>
        _byTheClock ? clock : Seconds(problem.Plant.Settings, readings, moves);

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

    // Reach 1% in most runs; then no unsafe position in most runs; then the least plant time, by its upper quartile; then the
    // least left. Once a setting is safe and arrives, slower runs of the others are cut short, which saves most of the work.
    private IBaseline Quickest(IEnumerable<IBaseline> grid)
    {
        IBaseline? best = null;
        (bool Missed, bool Unsafe, double Seconds, double Left) toBeat = (
            true,
            true,
            double.PositiveInfinity,
            double.PositiveInfinity
        );
        foreach (IBaseline baseline in grid)
        {
            Trial[] runs = Run(baseline, TuningSeed, 5, toBeat.Unsafe ? double.PositiveInfinity : toBeat.Seconds);
            Spread seconds = Spread.Of(runs.Select(run => Seconds(run.Result.Within(0.01))));
            (bool, bool, double, double) merit = (
                !double.IsFinite(seconds.Median),
                2 * runs.Count(run => run.WasUnsafe) > runs.Length,
                seconds.Upper,
                runs.Average(run => run.Result.Remaining ?? 1)
            );
            (best, toBeat) = best == null || merit.CompareTo(toBeat) < 0 ? (baseline, merit) : (best, toBeat);
        }

        return best!;
    }
}
