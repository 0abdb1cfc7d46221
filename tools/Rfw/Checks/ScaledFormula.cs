using MathNet.Numerics.LinearAlgebra;
using ReliableFW.Nano;
using Rfw.Formulas;
using static Rfw.Checks.UnitBox;

namespace Rfw.Checks;

/// <summary>A formula over the inputs that it uses and that can move, each scaled to [0, 1] as the definition of curvature has them.</summary>
internal sealed class ScaledFormula
{
    /// <summary>Half the span of a difference of gradients.</summary>
    public const double Span = 1e-6;

    // A slope can be 0/0 on a range's very end, and well behaved up to it.
    private const double Inset = 1e-13;

    private readonly Formula _formula;
    private readonly InputSettings[] _inputs;
    private readonly int[] _used;
    private readonly double[] _position;
    private readonly double[] _gradient;

    public ScaledFormula(Formula formula, InputSettings[] inputs, double time = 0)
    {
        (_formula, _inputs, Time) = (formula, inputs, time);
        _used = [.. formula.Value.Inputs.Where(j => !inputs[j].IsHeld()).Order()];
        _position = [.. inputs.Select(input => (double)input.Start)];
        AtStart = formula.At(_position);
        _gradient = new double[inputs.Length];
    }

    /// <summary>The seconds into a run at which values and gradients are taken.</summary>
    public double Time { get; }

    public double AtStart { get; }

    public int Dimensions => _used.Length;

    /// <summary>The operations in one gradient, by which a search sizes its effort.</summary>
    public int Size => _formula.Gradient.Steps.Length;

    public bool IsAffine => _formula.IsAffine || Dimensions == 0;

    public double[] Centre => [.. _used.Select(_ => 0.5)];

    public double Value(double[] point) => ValueAt(point, Time);

    public double ValueAt(double[] point, double time) => _formula.At(Place(point), time: time);

    public double[] Gradient(double[] point)
    {
        _formula.Gradient.Run(Place(point), _gradient, time: Time);
        double[] scaled = new double[Dimensions];
        for (int k = 0; k < scaled.Length; k++)
        {
            scaled[k] = _gradient[_used[k]] * Range(k);
        }

        return scaled;
    }

    /// <summary>The Hessian times a unit direction, from gradients that stay in range.</summary>
    public double[] Turn(double[] point, double[] direction, double span = Span)
    {
        double[] inside = Array.ConvertAll(point, x => Math.Clamp(x, span, 1 - span));
        double[] change = Along(Gradient(Along(inside, direction, span)), Gradient(Along(inside, direction, -span)), -1);
        return Array.ConvertAll(change, x => x / (2 * span));
    }

    public Matrix<double> Hessian(double[] point, double span = Span)
    {
        Matrix<double> turns = Matrix<double>.Build.DenseOfColumnArrays(
            point.Select((_, k) => Turn(point, With(new double[point.Length], k, 1), span))
        );
        return (turns + turns.Transpose()) / 2;
    }

    /// <summary>From an entry for each of the plant's inputs to one for each dimension.</summary>
    public double[] OfUsed(double[] byInput) => [.. _used.Select(j => byInput[j])];

    /// <summary>The other way, with 0 for each input that is no dimension.</summary>
    public double[] ByInput(double[] ofUsed) => [.. _inputs.Select((_, j) => ofUsed.ElementAtOrDefault(Array.IndexOf(_used, j)))];

    /// <summary>Two in five coordinates lie on an end of their range, where formulas tend to bend most.</summary>
    public double[] RandomPoint(Random random) => [.. _used.Select(_ => Math.Clamp(((5 * random.NextDouble()) - 1) / 3, 0, 1))];

    /// <summary>Every corner, or a random choice if there are too many.</summary>
    public IEnumerable<double[]> Corners(int most, Random random) =>
        Enumerable
            .Range(0, Math.Min(most, 1 << Dimensions))
            .Select(bits => most < 1 << Dimensions ? random.Next() : bits)
            .Select(bits => _used.Select((_, k) => (double)((bits >> k) & 1)).ToArray());

    /// <summary>A point in the user's names and units, to a hundred-thousandth of each range.</summary>
    public string Describe(double[] point)
    {
        string Coordinate(int k)
        {
            double unit = Math.Pow(10, Math.Ceiling(Math.Log10(Range(k))) - 5);
            return Text.Number((Math.Round((_inputs[_used[k]].Min + (point[k] * Range(k))) / unit) * unit) + 0.0, 12);
        }

        return string.Join(", ", _used.Select((j, k) => $"{_inputs[j].Name} = {Coordinate(k)}"));
    }

    private double Range(int k) => (double)_inputs[_used[k]].Max - _inputs[_used[k]].Min;

    private double[] Place(double[] point)
    {
        for (int k = 0; k < point.Length; k++)
        {
            _position[_used[k]] = _inputs[_used[k]].Min + (Math.Clamp(point[k], Inset, 1 - Inset) * Range(k));
        }

        return _position;
    }
}
