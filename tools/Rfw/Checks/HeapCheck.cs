using ReliableFW.Nano.Esp32;
using Rfw.Evidence;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Checks;

/// <summary>Firmware that is too large for its chip's heap halts at power-up, or faults in its first rounds.</summary>
internal static class HeapCheck
{
    // In bytes, on a 32-bit nanoCLR: the least that the assemblies' tables, the settings, the drivers and the telemetry take,
    // and what must stay free for call frames.
    private const int BesideController = 34000;
    private const int Free = 6000;

    public static IEnumerable<Finding> Run(Plant plant)
    {
        if (plant.Wiring == null || StockHeap(plant.Wiring.Chip) is not { } heap)
        {
            yield break;
        }

        int needed = BesideController + Free + plant.SetUp(() => DeviceHeap.OfController(plant.Settings, FormulaObjective.Of(plant)));
        if (needed > heap)
        {
            yield return new Finding(
                Severity.Warning,
                $"the firmware will not fit a stock board of this chip: it needs at least about {Text.Count(needed / 1000 * 1000)} bytes of heap, "
                    + $"and such a board has {Text.Count(heap)}. Use a board with more memory, such as one with PSRAM, or fewer inputs and sensors"
            );
        }
    }

    // As nanoFramework's users report it. None is known for the S3.
    private static int? StockHeap(Chip chip) =>
        chip switch
        {
            Chip.Esp32C3 => 54472,
            Chip.Esp32 => 79000,
            _ => null,
        };
}
