using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>Every check of a plant file. Each needs only the plant, and knows nothing of the others.</summary>
internal static class PlantChecks
{
    private static readonly Func<Plant, IEnumerable<Finding>>[] All =
    [
        CurvatureCheck.Run,
        DriftCheck.Run,
        ResponseCheck.Run,
        ResolutionCheck.Run,
        StartCheck.Run,
        Clearance.Run,
        ReserveCheck.Run,
        ReachCheck.Run,
        IdleSensorCheck.Run,
        ConverterRangeCheck.Run,
        WiringAdvice.Run,
        MemoryCheck.Run,
    ];

    public static IEnumerable<Finding> Run(Plant plant) => All.SelectMany(check => check(plant));
}
