using MathNet.Numerics.LinearAlgebra;

namespace Rfw.Formulas;

/// <summary>
/// Proves bounds on a formula over its inputs' ranges, by interval arithmetic on its Hessian. The box with the largest bound
/// is halved until that bound is near a value that the formula really takes, or the work allowed is spent.
/// </summary>
internal sealed class Smoothness
{
    private const double NearEnough = 1.05;
    private const int MostBoxes = 4000;
    private const int MostStepsRun = 4_000_000;
    private const int MostNodes = 200_000;

    // As a share of an input's range. A step that still fails on so narrow a box is taken to be at fault.
    private const double NarrowestBox = 1e-7;

    private readonly Interval[] _ranges;
    private readonly IReadOnlyList<string> _names;
    private readonly int[] _used;

    // Its results are the value, then the Hessian by the inputs used, row by row, then the gradient.
    private readonly Tape _tape;

    // For each step, a bit for each input that it depends on.
    private readonly int[] _dependence;
    private readonly Box[] _boxes;

    /// <exception cref="FormatException">The formula is not smooth over the ranges; the message gives the remedy.</exception>
    public Smoothness(Formula formula, Interval[] ranges, IReadOnlyList<string> names)
    {
        (_ranges, _names, _used) = (ranges, names, [.. formula.Value.Inputs]);
        _tape = WithDerivatives(formula.Value, _used);
        _dependence = new int[_tape.Steps.Length];
        foreach ((int at, Node step) in _tape.Steps.Index())
        {
            _dependence[at] =
                step.Operation == Operation.Input
                    ? 1 << (int)step.Value
                    : step.Operands.Aggregate(0, (bits, operand) => bits | _dependence[operand]);
        }

        _boxes = Subdivide();
        Curvature = _boxes.Max(box => box.Curvature);
        Error = _boxes.Max(box => box.Error);
    }

    /// <summary>At least half the Hessian's largest eigenvalue in size, with inputs scaled to [0, 1]; 0 for an affine formula.</summary>
    public double Curvature { get; }

    /// <summary>At least the error of the formula's value in float32.</summary>
    public double Error { get; }

    /// <summary>A curvature for each input, proved on the same boxes.</summary>
    public double[] CurvatureByInput()
    {
        if (Curvature == 0)
        {
            return new double[_ranges.Length];
        }

        double[] shape = CurvatureList.RowSums(_boxes.Select(box => box.Hessian!.Largest)),
            list = CurvatureList.Times(shape, _boxes.Max(box => box.Hessian!.Needed(shape)));
        return CurvatureList.Better([.. _ranges.Select((_, j) => list.ElementAtOrDefault(Array.IndexOf(_used, j)))], Curvature);
    }

    private static Tape WithDerivatives(Tape value, int[] inputs)
    {
        var expressions = new Expressions();
        int Slope(int expression, int input) =>
            expressions.Nodes.Count <= MostNodes
                ? expressions.Differentiate(expression, input)
                : throw new FormatException($"is too intricate: its curvature takes over {MostNodes} steps; simplify it");
        int root = expressions.Import(value, expressions.Input);
        Dictionary<int, int> gradient = inputs.ToDictionary(j => j, j => Slope(root, j));
        int[] hessian = [.. inputs.SelectMany(j => inputs.Select(k => Slope(gradient[Math.Min(j, k)], Math.Max(j, k))))];
        return new Tape(expressions, [root, .. hessian, .. gradient.Values]);
    }

    private Box[] Subdivide()
    {
        // Among failed boxes the newest comes first, which leads straight to a pole or a kink.
        var queue = new PriorityQueue<Box, (double, int)>();
        Box worst = Examine(_ranges);
        double reached = 0;
        int allowed = Math.Clamp(MostStepsRun / _tape.Steps.Length, 64, MostBoxes);
        int bending = _tape.Results.Skip(1).Take(_used.Length * _used.Length).Aggregate(0, (bits, at) => bits | _dependence[at]);
        for (int made = 1; made < allowed; made += 2)
        {
            bool failed = worst.FailedStep >= 0;
            reached = failed
                ? reached
                : Math.Max(reached, Examine([.. worst.Sides.Select(side => new Interval(side.Middle, side.Middle))]).Curvature);
            int input = Widest(worst.Sides, failed ? Suspects(worst) : bending);
            if (input < 0 || (!failed && worst.Curvature <= NearEnough * reached))
            {
                break;
            }

            Interval whole = worst.Sides[input];
            foreach (Interval half in new[] { whole with { High = whole.Middle }, whole with { Low = whole.Middle } })
            {
                Box box = Examine([.. worst.Sides.Select((side, j) => j == input ? half : side)]);
                queue.Enqueue(box, (-box.Curvature, -made));
            }

            worst = queue.Dequeue();
        }

        return worst.FailedStep < 0 ? [worst, .. queue.UnorderedItems.Select(item => item.Element)] : throw Refusal(worst);
    }

    // The inputs that the failed step depends on. A pole lies in the divisor's alone.
    private int Suspects(Box box) =>
        _dependence[_tape.Steps[box.FailedStep] is { Operation: Operation.Divide } quotient ? quotient.Right : box.FailedStep];

    private int Widest(Interval[] sides, int among) =>
        _used
            .Where(j => (among & (1 << j)) != 0 && sides[j].Width > NarrowestBox * _ranges[j].Width)
            .OrderByDescending(j => sides[j].Width / _ranges[j].Width)
            .FirstOrDefault(-1);

    private Box Examine(Interval[] sides)
    {
        var run = new IntervalRun(_tape, sides);
        int failed = run.FailedStep >= 0 || double.IsFinite(run.Error(0)) ? run.FailedStep : _tape.Results[0];
        if (failed >= 0)
        {
            return new Box(sides, double.PositiveInfinity, double.PositiveInfinity, failed);
        }

        if (_used.Length == 0)
        {
            return new Box(sides, 0, run.Error(0), -1);
        }

        Matrix<double> Scaled(Func<Interval, double> part) =>
            Matrix<double>.Build.Dense(_used.Length, _used.Length, (j, k) =>
                part(run.Range(1 + (j * _used.Length) + k)) * (_ranges[_used[j]].Width * _ranges[_used[k]].Width)
            );
        var hessian = new Hessians(Scaled(entry => entry.Middle), Scaled(entry => entry.Width / 2));
        return new Box(sides, hessian.Needed([.. _used.Select(_ => 1.0)]), run.Error(0), -1) { Hessian = hessian };
    }

    private FormatException Refusal(Box box)
    {
        int among = Suspects(box);
        string place = string.Join(
            ", ",
            _used
                .Where(j => (among & (1 << j)) != 0)
                .Select(j => $"{_names[j]} = {Text.Number(Roughly(box.Sides[j].Middle, j), 4)}")
        );
        string near = place == "" ? "" : $" near {place}";
        return new FormatException(
            _tape.Steps[box.FailedStep].Operation switch
            {
                _ when Widest(box.Sides, among) >= 0 =>
                    $"could not be shown to be smooth{near}; simplify it, or narrow the inputs' ranges",
                Operation.Abs => $"has a kink{near}; write abs(x) <= c as the formula x with min = -c and max = c",
                Operation.Max => $"has a kink{near}; write max(a, b) <= c as two limits, on a and on b",
                Operation.Min => $"has a kink{near}; write min(a, b) >= c as two limits, on a and on b",
                _ => $"is undefined, or it or its curvature is unbounded,{near}; narrow the inputs' ranges, "
                    + "or rearrange it: a/b <= c as a - c*b <= 0 for a positive b, and sqrt(x) <= c as x <= c^2",
            }
        );
    }

    // Shows a place next to 0 as 0.
    private double Roughly(double value, int input) => Math.Abs(value) < 1e-5 * _ranges[input].Width ? 0 : value;

    private sealed record Box(Interval[] Sides, double Curvature, double Error, int FailedStep)
    {
        public Hessians? Hessian { get; init; }
    }

    // Every Hessian in a box is the middle one plus a matrix whose entries are within the half widths.
    private sealed record Hessians(Matrix<double> Middle, Matrix<double> HalfWidth)
    {
        public Matrix<double> Largest => Middle.PointwiseAbs() + HalfWidth;

        public double Needed(double[] list) =>
            Math.Min(CurvatureList.Needed(Middle, list) + CurvatureList.Needed(HalfWidth, list), CurvatureList.Needed(Largest, list));
    }
}
