using Rfw.Plants;

namespace Rfw.Fitting;

/// <summary>The parts of a response, as the simulate_* keys have them.</summary>
internal enum Part
{
    Lag,
    SecondLag,
    DeadTime,
    ReboundLag,
    ReboundShare,
}

/// <summary>What the plant was doing when the log began.</summary>
internal enum Beginning
{
    /// <summary>It had settled at the first row's position.</summary>
    AtRest,

    /// <summary>It had settled somewhere else.</summary>
    Stepped,

    /// <summary>Each lag held any value.</summary>
    Moving,
}

/// <summary>The logarithm of a time in milliseconds, or a share. It is one input's, or with -1 every input's.</summary>
internal sealed record Parameter(Part Part, int Input, double Value);

/// <summary>A Hammerstein model: a polynomial in the inputs, whose terms reach the sensor through linear responses.</summary>
/// <param name="Terms">Of the <see cref="Basis"/>.</param>
/// <param name="Hold">How the log's rows are read.</param>
/// <param name="Parameters">Of the responses. A part with none is absent.</param>
internal sealed record LagModel(int[] Terms, Hold Hold, Parameter[] Parameters)
{
    public Beginning Beginning { get; init; }

    /// <summary>The parts of which each input has its own value.</summary>
    public IEnumerable<Part> SplitParts => Enum.GetValues<Part>().Where(Splits);

    public bool Has(Part part) => Parameters.Any(parameter => parameter.Part == part);

    public bool Splits(Part part) => Parameters.Any(parameter => parameter.Part == part && parameter.Input >= 0);

    public LagModel Without(params Part[] parts) =>
        this with { Parameters = [.. Parameters.Where(parameter => !parts.Contains(parameter.Part))] };

    /// <summary>With one value of the part for all inputs.</summary>
    public LagModel With(Part part, double value) =>
        Shared(part, part == Part.ReboundShare ? value : Math.Log(value));

    /// <summary>With a value of the part for each of some inputs.</summary>
    public LagModel Split(Part part, int[] inputs) =>
        this with
        {
            Parameters = [.. Without(part).Parameters, .. inputs.Select(input => Find(part, input)! with { Input = input })],
        };

    /// <summary>With the inputs' mean value of the part for all of them.</summary>
    public LagModel Joined(Part part) =>
        Shared(part, Parameters.Where(parameter => parameter.Part == part).Average(parameter => parameter.Value));

    /// <summary>With each parameter's value replaced.</summary>
    public LagModel Moved(Func<Parameter, int, double> value) =>
        this with { Parameters = [.. Parameters.Select((parameter, at) => parameter with { Value = value(parameter, at) })] };

    public Dynamics ResponseTo(int input)
    {
        double? Time(Part part) => Find(part, input) is { } parameter ? Math.Exp(parameter.Value) : null;
        return new Dynamics
        {
            Lags = [.. new[] { Time(Part.Lag), Time(Part.SecondLag) }.OfType<double>().OrderDescending()],
            DeadMilliseconds = Time(Part.DeadTime),
            Overshoot = Time(Part.ReboundLag) is { } lag ? new Rebound(Find(Part.ReboundShare, input)!.Value, lag) : null,
        };
    }

    private LagModel Shared(Part part, double value) =>
        this with { Parameters = [.. Without(part).Parameters, new(part, -1, value)] };

    // An input that has no value of its own borrows the first.
    private Parameter? Find(Part part, int input) =>
        Array.Find(Parameters, parameter => parameter.Part == part && parameter.Input == input)
        ?? Array.Find(Parameters, parameter => parameter.Part == part);
}
