using MathNet.Numerics.LinearAlgebra;
using static Rfw.Checks.UnitBox;

namespace Rfw.Checks;

/// <summary>The most that a formula bends, and where. Infinite at a kink or a pole; NaN where the formula is undefined.</summary>
internal sealed record Bend(double Curvature, double[] Point)
{
    /// <summary>Whether it bends as much everywhere, so that the point says nothing.</summary>
    public bool Even { get; init; }
}

/// <summary>
/// Finds half the Hessian's largest eigenvalue in size over the ranges. It scans lines for sudden changes of slope, which
/// samples of the Hessian would miss, and climbs from the best points. It is a seeded search, not a proof. To test a list of
/// curvatures, it stretches each input by the root of its entry, which turns the list into the one number 1.
/// </summary>
internal sealed class CurvatureSearch
{
    private const int LineSamples = 64;
    private const int Climbs = 8;

    // Half the span of a difference of gradients, and the same for a closer look.
    private const double Span = ScaledFormula.Span;
    private const double CloseSpan = 1e-8;

    // A bend that grows by this factor under a look a hundred times closer has no bound.
    private const double Growth = 1.3;

    // Differences below this share of the values are taken for rounding.
    private const double Rounding = 1e-10;

    private readonly ScaledFormula _formula;
    private readonly Random _random = new(1);
    private readonly double[][] _samples;
    private readonly double _usualSlope;
    private readonly double _usualValue;
    private readonly double _valueJitter;
    private readonly double _slopeJitter;
    private readonly double[] _stretch;

    // 1 for a formula of everyday size, and less for a huge one, so that the search stays quick.
    private readonly double _effort;

    private CurvatureSearch(ScaledFormula formula, double[]? list = null)
    {
        _formula = formula;
        _effort = Math.Clamp(1000.0 / formula.Size, 0.05, 1);
        _samples = [formula.Centre, .. Enumerable.Range(0, (int)(200 * _effort)).Select(_ => formula.RandomPoint(_random))];
        double Median(Func<double[], double> size) => _samples.Select(size).Order().ElementAt(_samples.Length / 2);
        _usualSlope = Median(point => Length(formula.Gradient(point)));
        _usualValue = Median(point => Math.Abs(formula.Value(point)));
        _valueJitter = Jitter(point => [formula.Value(point)]);
        _slopeJitter = Jitter(formula.Gradient);
        _stretch = [.. list?.Select(entry => Math.Sqrt(Math.Max(entry, LeastBend))) ?? formula.Centre.Select(_ => 1.0)];
    }

    // Any less may be rounding. It is above 0, so that it can stand for a list's entry of 0.
    private double LeastBend => (100 * Rounding * _usualSlope) + (_slopeJitter / Span) + 1e-30;

    public static Bend Find(ScaledFormula formula) =>
        formula.IsAffine ? new Bend(0, formula.Centre) : new CurvatureSearch(formula).Run();

    /// <summary>The factor by which a list must be multiplied to be just enough, for a formula that <see cref="Find"/> has bounded.</summary>
    public static Bend Needed(ScaledFormula formula, double[] list)
    {
        if (formula.IsAffine)
        {
            return new Bend(0, formula.Centre);
        }

        var search = new CurvatureSearch(formula, list);
        return search.Summit(search.Lines().SelectMany(search.Scan));
    }

    /// <summary>The curvature below which a search cannot tell a formula's bend from rounding.</summary>
    public static double Rounded(ScaledFormula formula) => new CurvatureSearch(formula).LeastBend;

    // Large terms that cancel, as with a range that is tiny beside its offset, round far more than the result's size suggests.
    // Over so short a span, a second difference is rounding alone.
    private double Jitter(Func<double[], double[]> function)
    {
        const int Trials = 16;
        const double Safety = 8;
        var random = new Random(2);
        double SecondDifference(int trial)
        {
            double[] point = [.. _formula.Centre.Select(_ => 0.1 + (0.8 * random.NextDouble()))],
                direction = [.. point.Select(_ => 0.5 + random.NextDouble())];
            double[] At(double length) => function(Along(point, direction, length));
            return Length(Along(Along(At(CloseSpan), At(-CloseSpan), 1), At(0), -2));
        }

        double quartile = Enumerable.Range(0, Trials).Select(SecondDifference).Order().ElementAt(Trials * 3 / 4);
        return double.IsFinite(quartile) ? Safety * quartile : 0;
    }

    private Bend Run()
    {
        List<Bend> found = [];
        foreach (Bend bend in Lines().SelectMany(Scan))
        {
            if (!double.IsFinite(bend.Curvature))
            {
                return bend;
            }

            found.Add(bend);
        }

        // Lines miss a lone point, such as a cone's tip, but a climb ends on it.
        Bend best = Summit(found);
        double closer = Climb(best.Point, 4 * Span, CloseSpan).Curvature;
        return closer > (Growth * best.Curvature) + (((Rounding * _usualSlope) + _slopeJitter) / CloseSpan)
                ? new(double.PositiveInfinity, best.Point)
            : best.Curvature < LeastBend ? new(0, best.Point)
            : best;
    }

    // The sharpest places on a line, or the first where the formula is undefined.
    private Bend[] Scan((double[] From, double[] To) ends)
    {
        Probe[] line =
        [
            .. Enumerable.Range(0, LineSamples + 1).Select(at => ProbeAt(Between(ends.From, ends.To, (double)at / LineSamples))),
        ];
        return line.FirstOrDefault(probe => double.IsNaN(probe.Value)) is { } undefined
            ? [new Bend(double.NaN, undefined.Point)]
            : [Zoom(line, Secant), Zoom(line, Unevenness)];
    }

    // The highest that climbs reach from the samples and from what the lines showed.
    private Bend Summit(IEnumerable<Bend> found)
    {
        Bend[] bends = [.. _samples.Concat(found.Select(bend => bend.Point)).Select(point => Sharpest(point, Span).Bend)];
        Bend best = bends
            .OrderByDescending(bend => bend.Curvature)
            .DistinctBy(bend => (float)bend.Curvature)
            .Take(Climbs)
            .Select(bend => Climb(bend.Point, 1, Span))
            .MaxBy(bend => bend.Curvature)!;
        return best with { Even = bends.All(bend => bend.Curvature > 0.99 * best.Curvature) };
    }

    // Along each input, between random points, and out to the corners whose slopes are least like the centre's.
    private IEnumerable<(double[], double[])> Lines()
    {
        double[] centre = _samples[0],
            slope = _formula.Gradient(centre);
        double Oddness(double[] corner) =>
            double.IsNaN(_formula.Value(corner)) ? double.MaxValue : Steepness(Along(_formula.Gradient(corner), slope, -1));
        IEnumerable<double[]> corners = _formula.Corners((int)(65536 * _effort), _random).OrderByDescending(Oddness).Take(8);
        return corners
            .Select(corner => (centre, corner))
            .Concat(
                from point in _samples.Take(3)
                from k in Enumerable.Range(0, point.Length)
                select (With(point, k, 0), With(point, k, 1))
            )
            .Concat(_samples.Zip(_samples.Skip(1)).Take(_samples.Length / 5))
            .Where(line => !line.Item1.SequenceEqual(line.Item2));
    }

    // Narrows to the stretch with the highest score, again and again. A smooth formula's secant settles; a kink's does not.
    private Bend Zoom(Probe[] line, Func<Probe, Probe, double> score)
    {
        double wider = 0;
        while (true)
        {
            (Probe from, Probe to) = line.Zip(line.Skip(1)).MaxBy(ends => score(ends.First, ends.Second));
            double length = Length(Along(to.Point, from.Point, -1)),
                secant = Secant(from, to);
            if (length < CloseSpan / 100 || double.IsInfinity(secant))
            {
                return new Bend(secant > Growth * wider ? double.PositiveInfinity : wider, from.Point);
            }

            wider = length > CloseSpan ? Math.Max(wider, secant) : wider;
            line = [from, ProbeAt(Between(from.Point, to.Point, 0.5)), to];
        }
    }

    // The least curvature that explains two probes, by their slopes and by their values.
    private double Secant(Probe a, Probe b)
    {
        double[] move = Along(b.Point, a.Point, -1);
        double length = Stretched(move),
            turn =
                Steepness(Along(b.Slope, a.Slope, -1))
                - (((Rounding * (_usualSlope + Length(a.Slope))) + _slopeJitter) / _stretch.Max()),
            rise =
                Math.Abs(b.Value - a.Value - Dot(a.Slope, move))
                - (Rounding * (_usualValue + Math.Abs(a.Value) + Length(a.Slope)))
                - _valueJitter;
        double secant = Math.Max(0, Math.Max(turn / (2 * length), rise / (length * length)));
        return double.IsNaN(secant) ? double.PositiveInfinity : secant;
    }

    // How unevenly the slope changes, which shows a slight kink on a strong, smooth bend.
    private double Unevenness(Probe a, Probe b) =>
        Steepness(Along(_formula.Gradient(Between(a.Point, b.Point, 0.5)), Between(a.Slope, b.Slope, 0.5), -1));

    // Holding the direction through a sweep costs two gradients a trial, not a Hessian.
    private Bend Climb(double[] point, double stride, double span)
    {
        (Bend best, double[] direction) = Sharpest(point, span);
        foreach (double length in Strides(stride, span / 10))
        {
            point = Sweep(best.Point, length, trial => Steepness(_formula.Turn(trial, direction, span)));
            if (point != best.Point && Sharpest(point, span) is var next && next.Bend.Curvature > best.Curvature)
            {
                (best, direction) = next;
            }
        }

        return best;
    }

    private (Bend Bend, double[] Direction) Sharpest(double[] point, double span)
    {
        Matrix<double> hessian = _formula.Hessian(point, span).MapIndexed((j, k, entry) => entry / _stretch[j] / _stretch[k]);
        if (!hessian.ForAll(double.IsFinite))
        {
            return (new Bend(double.PositiveInfinity, point), new double[point.Length]);
        }

        var eigen = hessian.Evd(Symmetricity.Symmetric);
        int largest = eigen.EigenValues.AbsoluteMaximumIndex();
        Vector<double> direction = eigen.EigenVectors.Column(largest).MapIndexed((k, part) => part / _stretch[k]);
        return (new Bend(eigen.EigenValues[largest].Magnitude / 2, point), direction.Normalize(2).ToArray());
    }

    // The sizes of a move and of a slope, once the inputs are stretched.
    private double Stretched(double[] move) => Norm(k => move[k] * _stretch[k]);

    private double Steepness(double[] slope) => Norm(k => slope[k] / _stretch[k]);

    private double Norm(Func<int, double> part)
    {
        double sum = 0;
        for (int k = 0; k < _stretch.Length; k++)
        {
            sum += part(k) * part(k);
        }

        return Math.Sqrt(sum);
    }

    private Probe ProbeAt(double[] point) => new(point, _formula.Value(point), _formula.Gradient(point));

    private sealed record Probe(double[] Point, double Value, double[] Slope);
}
