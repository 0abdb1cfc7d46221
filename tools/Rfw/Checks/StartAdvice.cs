using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>Where start-up goes, and a nearby start from which it would go well.</summary>
internal sealed class StartAdvice(Plant plant)
{
    private const int Divisions = 100;
    private const int RandomTries = 2000;

    private static readonly bool[] BothWays = [true, false];

    private readonly InputSettings[] _inputs = plant.Settings.Inputs;

    private readonly (Boundary Limit, double Needed)[] _limits =
    [
        .. from limit in Boundary.AllOf(plant)
        where limit.Truth != null
        select (limit, new Clearance(plant, limit).Steady + (limit.Noise / 3)),
    ];

    /// <summary>The probes of a start, each with the input that it moves.</summary>
    public IEnumerable<(int Input, double[] Position)> Probes(double[] start) =>
        from j in Enumerable.Range(0, _inputs.Length)
        let input = new InputSpec(_inputs[j], strays: false)
        where !input.Held
        from up in BothWays
        select (j, With(start, j, input.ProbeFrom(input.Snap((float)start[j]), up)));

    public string Describe(double[] position) =>
        string.Join(", ", _inputs.Zip(position, (input, x) => $"{input.Name} = {Text.Number(x)}"));

    /// <summary>Whether the start is further inside a limit than noise, tolerance and steps could hide.</summary>
    public bool HasAmpleRoom(Boundary limit) =>
        limit.Slack(plant.Start) > (2 * new Clearance(plant, limit).Steady) + (3 * limit.Noise);

    /// <summary>Why a start with ample room may yet not be shown safe, and what to type. Null if the start may be at fault.</summary>
    public string? CurvatureAtFault() =>
        plant.Settings.Sensors.Any(sensor => sensor.LargestCurvature() > 0)
        && IsGood(plant.Start)
        && Boundary.AllOf(plant).All(HasAmpleRoom)
            ? FarCornerCheck.Advice(plant) ?? "a curvature is too large to show it safe, and rfw check says if less is enough"
            : null;

    /// <summary>What to type, as the end of a sentence: the least change found, of one input if that is enough.</summary>
    public string Remedy()
    {
        if (CurvatureAtFault() is { } cause)
        {
            return $"keep the start, which is not at fault: {cause}";
        }

        var random = new Random(1);
        IEnumerable<double[]> alongOne =
            from j in Enumerable.Range(0, _inputs.Length)
            from k in Enumerable.Range(0, Divisions + 1)
            select With(plant.Start, j, Level(j, k));
        IEnumerable<double[]> anywhere = Enumerable
            .Range(0, RandomTries)
            .Select(_ => _inputs.Select((_, j) => Level(j, random.Next(Divisions + 1))).ToArray());
        double[]? better = alongOne
            .OrderBy(Distance)
            .Concat(anywhere.OrderBy(Distance))
            .FirstOrDefault(start => Distance(start) > 0 && IsGood(start));
        return better == null
            ? "choose another start; a search found none with room for its probes, so shorten them, or look again at the limits and tolerances"
            : "choose another start, such as "
                + string.Join(
                    " and ",
                    from input in _inputs.Index()
                    where better[input.Index] != input.Item.Start
                    select $"start = {Text.Number(better[input.Index])} on '{input.Item.Name}'"
                );
    }

    private static double[] With(double[] position, int input, double value) =>
        [.. position.Select((x, j) => j == input ? value : x)];

    private bool IsGood(double[] start) =>
        _limits.All(room => room.Limit.Slack(start) > room.Needed)
        && (!plant.HasTrueObjective || double.IsFinite(plant.Objective.At(start)))
        && Probes(start).All(probe => _limits.All(room => room.Limit.Slack(probe.Position) >= 0));

    private double Level(int j, int division)
    {
        var input = new InputSpec(_inputs[j], strays: false);
        return input.Actual(input.Snap((float)double.Lerp(input.Min, input.Max, (double)division / Divisions)));
    }

    private double Distance(double[] position) =>
        _inputs.Zip(position, (input, x) => Math.Pow(input.Share(x - input.Start), 2)).Sum();
}
