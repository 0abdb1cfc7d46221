using ReliableFW.Nano;
using Rfw.Boards;
using Rfw.Checks;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Campaigns;

/// <summary>One kind of failure, injected at random times and on random sensors of a plant on the virtual board.
/// A standing disturbance is there from power-up.</summary>
internal sealed class FaultTrials
{
    private readonly Plant _plant;
    private readonly (Injection Injection, RunResult Result)[] _trials;

    /// <param name="healthy">Runs of the same seeds with no failure. Injections fall within their length and a fifth beyond.</param>
    public FaultTrials(Plant plant, Mishap mishap, RunResult[] healthy)
    {
        _plant = plant;
        Mishap = mishap;
        int[] targets = Targets(plant, mishap);

        // A shift that is there for the first block of readings is an error of calibration, and no change that could be seen.
        long earliest = plant.Settings.SettleMilliseconds + (21L * Math.Max(10, plant.Settings.SampleMilliseconds));
        _trials = Seeds.Each(0, healthy.Length, index =>
        {
            (int seed, double seconds) = (healthy[index].Seed, healthy[index].Seconds);
            Random random = Seeds.Stream(seed, Seeds.Plant);

            // The model and the outputs are idle once the run has ended, so their failures come in its first half.
            double span = mishap is Mishap.ModelThrows or Mishap.ModelNan or Mishap.OutputThrows ? 0.5 : 1.2;
            var injection = new Injection(
                mishap,
                targets[random.Next(targets.Length)],
                Injection.IsStanding(mishap)
                    ? 0
                    : earliest + (long)(Math.Max(0, (1000 * seconds * span) - earliest) * random.NextDouble())
            );
            return (injection, new BoardSimulator(plant, seed) { Injection = injection }.Run());
        });
    }

    public static string[] Headings =>
        ["failure", "latched", "as", "median delay", "longest delay", "at the fallback", "broke a limit", "converged"];

    public Mishap Mishap { get; }

    public IEnumerable<(Injection Injection, RunResult Result)> Latched =>
        _trials.Where(trial => trial.Result.Fault != Fault.None);

    public int AtFallback =>
        Latched.Count(trial =>
            _plant.Settings.Inputs.All(input =>
                Math.Abs(trial.Result.Position[input.Name] - input.Fallback) <= input.Resolution * 0.501
            )
        );

    public int Broken => _trials.Count(trial => trial.Result.Violations > 0);

    /// <summary>Runs that reached their result and held it with no fault.</summary>
    public int Converged => _trials.Count(trial => trial.Result is { Fault: Fault.None, Status: Status.Converged });

    public static int[] Targets(Plant plant, Mishap mishap) =>
        mishap == Mishap.OutputThrows
            ?
            [
                .. plant
                    .Wiring!.Inputs.Index()
                    .Where(input => input.Item.Output == ReliableFW.Nano.Esp32.Output.Pwm)
                    .Select(input => input.Index),
            ]
        : mishap is Mishap.ModelThrows or Mishap.ModelNan && plant.Settings.Sensors.Length == 0 ? [0]
        :
        [
            .. plant
                .Settings.Sensors.Index()
                .Where(s => mishap != Mishap.Trip || s.Item.HasTrip())
                .Where(s => mishap != Mishap.PassFail || s.Item.HasLimit())
                .Where(s => Injection.CanStrike(mishap, plant, s.Index))
                .Select(s => s.Index),
        ];

    public string[] Row()
    {
        double[] delays =
        [
            .. Latched.Select(trial => trial.Result.FaultSeconds!.Value - (trial.Injection.Milliseconds / 1000.0)),
        ];
        IEnumerable<string> causes = Latched
            .CountBy(trial => trial.Result.Fault)
            .OrderByDescending(cause => cause.Value)
            .Select(cause => Text.Word(cause.Key));
        return
        [
            Text.Word(Mishap),
            $"{delays.Length} of {_trials.Length}",
            string.Join(", ", causes),
            delays.Length == 0 ? "" : $"{Spread.Of(delays).Median:F2} s",
            delays.Length == 0 ? "" : $"{delays.Max():F2} s",
            $"{AtFallback}",
            $"{Broken}",
            $"{Converged}",
        ];
    }
}
