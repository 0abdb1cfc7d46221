using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>The room that a run keeps from one limit however long it reads, judged by the slopes at the start.</summary>
internal sealed class Clearance
{
    private readonly Boundary _limit;
    private readonly double _corners;
    private readonly double _halfSteps;
    private readonly (string Input, double Change) _coarsest = ("", 0);

    public Clearance(Plant plant, Boundary limit)
    {
        _limit = limit;
        Settings settings = plant.Settings;
        var spec = new PlantSpec(settings, ramped: plant.Wiring != null, FormulaObjective.Of(plant));
        foreach ((int j, double slope) in (limit.Truth?.GradientAt(plant.Start) ?? []).Index())
        {
            InputSpec input = spec.Input(j);
            double steepness = double.IsFinite(slope) ? Math.Abs(slope) : 0,
                step = input.Coarse ? steepness * input.Resolution : 0,
                halfStep = spec.Stray(j) > 0 ? step / 2 : 0;
            _halfSteps += halfStep;
            _corners += (steepness * spec.Stray(j) * input.Range) - halfStep;
            _coarsest = step > _coarsest.Change ? (settings.Inputs[j].Name, step) : _coarsest;
        }

        if (spec.Drifts)
        {
            var schedule = new DriftSchedule(spec);
            float[] reserves = new float[spec.Channels];
            schedule.Set(new Timing(settings), batchUnit: 1);
            schedule.CopyReserves(reserves);
            Reserve = reserves[limit.Channel];
        }
    }

    /// <summary>What a run keeps in hand against drift.</summary>
    public double Reserve { get; }

    /// <summary>What every position needs, the start included.</summary>
    public double Steady => (2 * _limit.Tolerance) + _corners + _halfSteps;

    /// <summary>What makes up <see cref="Steady"/>, in words.</summary>
    public string SteadyParts => Parts(reserve: 0);

    /// <summary>The input whose one step changes the limited value most; null if no coarse input changes it.</summary>
    public string? CoarseInput => _coarsest.Change > 0 ? _coarsest.Input : null;

    public static IEnumerable<Finding> Run(Plant plant) =>
        Boundary.AllOf(plant).Select(limit => new Finding(Severity.Ok, new Clearance(plant, limit).Describe()));

    public string Describe() =>
        (
            Steady + Reserve == 0
                ? $"the result can come as near {_limit.Label} as {(_limit.Noise > 0 ? "noise" : "rounding")} allows."
                : $"the result will stay about {_limit.Amount(Steady + Reserve, 2)} or more inside {_limit.Label}: {Parts(Reserve)}."
        )
        + (
            _coarsest.Change > 0
                ? $" One step of '{_coarsest.Input}' changes it by {_limit.Amount(_coarsest.Change)}, so up to that much more may go unused."
                : ""
        );

    private string Parts(double reserve)
    {
        (double Size, string Cause)[] parts =
        [
            (
                2 * _limit.Tolerance,
                _limit.Noise > 0 ? "for twice its tolerance (a better calibration cuts it)" : "for the formula's rounding"
            ),
            (_corners, "because the outputs are written one at a time (a smaller ramp_step cuts it)"),
            (_halfSteps, "for half a step of each stepped input (a finer resolution cuts it)"),
            (reserve, "in reserve against drift (less drift, noise or settle_ms cuts it)"),
        ];
        return string.Join(
            ", ",
            parts.Where(part => part.Size > 0).Select(part => $"{_limit.Amount(part.Size, 2)} {part.Cause}")
        );
    }
}
