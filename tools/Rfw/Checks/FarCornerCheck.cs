using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>
/// A curvature must hold over the whole ranges, so a sharp bend where no run goes shortens every move. This finds such a plant,
/// and the narrower ranges to type. A safe move is about √(slack/curvature) long, by which it counts the moves across those ranges.
/// </summary>
internal static class FarCornerCheck
{
    // It speaks if the ranges make moves this many times shorter than they need be, and that many are then needed.
    private const double Shorter = 5;
    private const double ManyMoves = 10;

    /// <summary>The cause and what to type, or null if no far corner holds the plant back.</summary>
    public static string? Advice(Plant plant)
    {
        if (plant.Truth.Contains(null) || plant.Changes())
        {
            return null;
        }

        // The search for the optimum is slow, so it is made only if some formula bends far less at the start than it does elsewhere.
        Bent[] limits =
        [
            .. Boundary.AllOf(plant).GroupBy(limit => limit.Channel).Select(sides => Bent.Of(plant, sides)).OfType<Bent>(),
        ];
        bool Bends(int input) => limits.Any(limit => limit.Real.ByInput[input] > 0);
        if (!limits.Any(limit => limit.IsGentleAtStart()) || NarrowRanges.Of(plant, Bends) is not { } narrow)
        {
            return null;
        }

        InputSettings[] inputs = narrow.Settings.Inputs;
        double[] widths = [.. plant.Settings.Inputs.Zip(inputs, (from, to) => from.Share((double)to.Max - to.Min))];
        Bent worst = limits.MaxBy(limit => limit.MovesAcross(widths))!;
        double before = worst.MovesAcross(widths),
            after = limits.Max(limit => limit.Within(inputs).MovesAcross([.. widths.Select(_ => 1.0)]));
        return before >= ManyMoves && before >= Shorter * after
            ? $"a far corner of the ranges sets the curvature of '{worst.Limit.Owner}': it bends most at {worst.Real.Moment.Describe(worst.Real.Bend.Point)}, "
                + $"where no run needs to go. That makes moves about {Text.Number(before / after, 2)} times shorter than they need be, so a run "
                + "may end early or never leave the start. These narrower ranges hold the start and the formulas' optimum, with room. "
                + $"Type {string.Join("; ", RangeLines(plant, narrow).Concat(CurvatureLines(plant, inputs)))}"
            : null;
    }

    private static IEnumerable<string> RangeLines(Plant plant, Plant narrow) =>
        from input in plant.Settings.Inputs.Index()
        let keys = string.Join(", ", NarrowRanges.Keys(plant, narrow, input.Index))
        where keys != ""
        select $"on '{input.Item.Name}': {keys}";

    // What is left out may stay as it is, since narrower ranges never need more curvature.
    private static IEnumerable<string> CurvatureLines(Plant plant, InputSettings[] narrow) =>
        from sensor in plant.Settings.Sensors.Index()
        let truth = plant.Truth[sensor.Index]
        where (sensor.Item.HasLimit() || sensor.Item.LargestCurvature() > 0) && Curvature(plant, sensor.Index, truth) != null
        select $"on '{sensor.Item.Name}': curvature = {new FormulaCurvature(truth, narrow).ToType}";

    // Null unless the formula's curvature is what a run must allow for. A tolerance may stand in for it, as for a ripple.
    private static FormulaCurvature? Curvature(Plant plant, int channel, Formula formula)
    {
        var real = new FormulaCurvature(formula, plant.Settings.Inputs);
        bool tolerated =
            plant.Settings.Sensors.ElementAtOrDefault(channel) is { Tolerance: > 0 } sensor
            && sensor.LargestCurvature() < real.Bend.Curvature / 2;
        return real is { IsBounded: true, Bend.Curvature: > 0 } && !tolerated ? real : null;
    }

    /// <summary>A curved sensor or known limit, by the side that is nearer to the start.</summary>
    private sealed record Bent(Plant Plant, Boundary Limit, FormulaCurvature Real)
    {
        public static Bent? Of(Plant plant, IEnumerable<Boundary> sides)
        {
            Boundary limit = sides.MinBy(side => side.Slack(plant.Start))!;
            return limit.Slack(plant.Start) > 0 && Curvature(plant, limit.Channel, limit.Truth!) is { } real
                ? new(plant, limit, real)
                : null;
        }

        public Bent Within(InputSettings[] inputs) => this with { Real = new FormulaCurvature(Limit.Truth!, inputs) };

        /// <param name="widths">The sides of a box, as shares of the ranges.</param>
        public double MovesAcross(double[] widths) =>
            Math.Sqrt(Real.ByInput.Zip(widths, (curvature, width) => curvature * width * width).Sum() / Limit.Slack(Plant.Start));

        public bool IsGentleAtStart()
        {
            ScaledFormula formula = Real.Moment;
            double[] start = formula.OfUsed([.. Plant.Settings.Inputs.Select(input => input.Share(input.Start - input.Min))]);
            return formula.Hessian(start).L2Norm() / 2 * Shorter * Shorter <= Real.Bend.Curvature;
        }
    }
}
