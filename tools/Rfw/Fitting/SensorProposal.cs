using Rfw.Plants;

namespace Rfw.Fitting;

/// <summary>One number, and where it is much better a list, with an entry for each input that is not held.</summary>
internal sealed record ProposedCurvature(double Single, double[]? List)
{
    public ProposedCurvature Doubled => new(2 * Single, List?.Select(entry => 2 * entry).ToArray());
}

/// <summary>What a log proposes for one sensor. A number is null if the log cannot tell.</summary>
internal sealed record SensorProposal(DraftSensor Sensor, string[] Warnings)
{
    public string? Simulate { get; init; }

    /// <summary>How the simulated sensor follows its formula.</summary>
    public Dynamics? Dynamics { get; init; }

    public double? Noise { get; init; }

    public double? Tolerance { get; init; }

    public ProposedCurvature? Curvature { get; init; }

    public double? ResponseMilliseconds { get; init; }

    public double? Overshoot { get; init; }

    public double? Resolution { get; init; }

    public double? SampleMilliseconds { get; init; }

    /// <summary>How well the formula fits, in words.</summary>
    public string[] Remarks { get; init; } = [];

    /// <summary>The parts of the ranges that the sensor's rows do not cover.</summary>
    public string[] Gaps { get; init; } = [];

    /// <summary>Whether the log leaves a doubt that a warning names, and a better log would settle.</summary>
    public bool IsDoubtful { get; init; }

    public bool IsComplete => this is { Curvature: not null, Gaps: [], IsDoubtful: false };

    /// <summary>For a fit that is not to be trusted.</summary>
    public static SensorProposal Withheld(DraftSensor sensor, string why, string remedy) =>
        new(sensor, [$"No formula is proposed. {why}", remedy]) { IsDoubtful = true };
}
