namespace Rfw.Formulas;

/// <summary>A formula in the plant's inputs, with its gradient.</summary>
internal sealed class Formula
{
    private readonly Lazy<Tape> _gradient;

    /// <exception cref="FormatException">The text is not a formula in these inputs; the message says why.</exception>
    public Formula(string text, IReadOnlyList<string> inputs)
    {
        var expressions = new Expressions();
        int root = FormulaParser.Parse(text, inputs, expressions);
        Source = text;
        Value = new Tape(expressions, [root]);
        if (Value.Steps.Any(step => !float.IsFinite((float)step.Value)))
        {
            throw new FormatException("a constant part is undefined or too large for float32");
        }

        _gradient = new(() => new Tape(expressions, [.. inputs.Select((_, input) => expressions.Differentiate(root, input))]));
    }

    public string Source { get; }

    public Tape Value { get; }

    public Tape Gradient => _gradient.Value;

    public double At(ReadOnlySpan<double> position, bool single = false)
    {
        Span<double> result = [0];
        Value.Run(position, result, single);
        return result[0];
    }

    public double[] GradientAt(double[] position)
    {
        double[] gradient = new double[position.Length];
        Gradient.Run(position, gradient);
        return gradient;
    }
}
