using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;
using static Rfw.Checks.UnitBox;

namespace Rfw.Checks;

/// <summary>What a formula needs declared over some ranges and at any time, as one number and as a list. Both come from searches.</summary>
internal sealed class FormulaCurvature
{
    private const int Samples = 60;

    // Row sums that fall short by more than this have missed a bend.
    private const double Shortfall = 1.01;

    // When a curvature that changes is looked at: a day's quarters, and times between that keep step with no round period.
    private static readonly double[] Hours = [0, 0.27, 3.1, 6, 8.9, 12, 15.2, 18, 20.8, 24];

    private readonly InputSettings[] _inputs;
    private readonly ScaledFormula[] _moments;
    private readonly Lazy<double[]> _byInput;

    public FormulaCurvature(Formula formula, InputSettings[] inputs)
    {
        // Time that is only added on leaves the slopes, and so the curvature, as they are.
        Changes = formula.Gradient.Steps.Any(step => step.Operation == Operation.Time);
        _inputs = inputs;
        _moments = [.. (Changes ? Hours : [0]).Select(hour => new ScaledFormula(formula, inputs, hour * RunLength.SecondsPerHour))];
        (Moment, Bend) = Worst(CurvatureSearch.Find);
        _byInput = new(FindList);
    }

    public bool Changes { get; }

    /// <summary>The formula at the time when it bends most.</summary>
    public ScaledFormula Moment { get; }

    /// <summary>The one number.</summary>
    public Bend Bend { get; }

    /// <summary>Whether some curvature that a plant file takes is enough.</summary>
    public bool IsBounded => Bend.Curvature <= Scalar.Huge;

    /// <summary>A list that is enough, for a bounded formula. It is one of many, since a cross term can be shared out in any ratio.</summary>
    public double[] ByInput => _byInput.Value;

    /// <summary>The key's value in a plant file: the list if that is much better than the one number.</summary>
    public string ToType =>
        CurvatureKey.IsWorthListing(ByInput, Bend.Curvature, _inputs)
            ? CurvatureKey.ListText(ByInput, entry => entry == 0 ? "0" : CurvatureCheck.RoundedUp(entry))
            : CurvatureCheck.RoundedUp(Bend.Curvature);

    /// <summary>For a bounded formula, the factor by which a list must be multiplied to be just enough, with the time and the place that set it.</summary>
    public (ScaledFormula Moment, Bend Bend) Needed(double[] list) =>
        Worst(moment => CurvatureSearch.Needed(moment, moment.OfUsed(list)));

    private (ScaledFormula, Bend) Worst(Func<ScaledFormula, Bend> search) =>
        _moments
            .Select(moment => (Moment: moment, Bend: search(moment)))
            .MaxBy(found => double.IsNaN(found.Bend.Curvature) ? float.PositiveInfinity : (float)found.Bend.Curvature);

    // The row sums at some places give the list's shape, and the full search its size. A place that they missed is added.
    private double[] FindList()
    {
        if (Bend.Curvature == 0 || Moment.Dimensions == 1)
        {
            return Moment.ByInput([.. Moment.Centre.Select(_ => Bend.Curvature)]);
        }

        var random = new Random(1);
        double[][] places = [Bend.Point, .. Enumerable.Range(0, Samples).Select(_ => Moment.RandomPoint(random))];
        List<Matrix<double>> hessians = [.. _moments.SelectMany(moment => RowPeaks(moment, places))];
        double rounding = CurvatureSearch.Rounded(Moment);
        for (int round = 0; round <= Moment.Dimensions; round++)
        {
            double[] shape = Moment.ByInput([.. CurvatureList.RowSums(hessians).Select(sum => sum < rounding ? 0 : sum)]);
            (ScaledFormula moment, Bend needed) = Needed(shape);
            if (needed.Curvature <= Shortfall)
            {
                return CurvatureList.Better(CurvatureList.Times(shape, needed.Curvature), Bend.Curvature);
            }

            hessians.AddRange(RowPeaks(moment, [needed.Point]));
        }

        return Moment.ByInput([.. Moment.Centre.Select(_ => Bend.Curvature)]);
    }

    // For each row, the Hessian where a climb from the best of the places finds that row's sum largest.
    private static IEnumerable<Matrix<double>> RowPeaks(ScaledFormula formula, double[][] places) =>
        Enumerable
            .Range(0, formula.Dimensions)
            .Select(k =>
            {
                double[] axis = With(new double[formula.Dimensions], k, 1);
                double Sum(double[] point) => formula.Turn(point, axis).Sum(Math.Abs);
                return formula.Hessian(Strides(1, 1e-4).Aggregate(places.MaxBy(Sum)!, (point, stride) => Sweep(point, stride, Sum)));
            });
}
