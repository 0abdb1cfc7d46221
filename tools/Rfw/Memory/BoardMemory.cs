using ReliableFW.Nano.Esp32;
using Rfw.Plants;

namespace Rfw.Memory;

/// <summary>What a board has for the firmware, in bytes: as its plant file says, or else as a stock board of its chip has.</summary>
/// <param name="Heap">The runtime's heap.</param>
/// <param name="DeploymentArea">The part of the flash that holds the image.</param>
internal sealed record BoardMemory(int Heap, int DeploymentArea)
{
    public const int UsualFlashMegabytes = 4;

    public static BoardMemory Of(Plant plant) =>
        new(plant.HeapBytes ?? StockHeap(plant.Wiring!.Chip), AreaOf(plant.Wiring!.Chip, plant.FlashMegabytes ?? UsualFlashMegabytes));

    /// <summary>
    /// Without PSRAM, as nanoFramework's users report it. No figure is known for the S3, so it is given the least of the others.
    /// </summary>
    private static int StockHeap(Chip chip) => chip == Chip.Esp32 ? 79000 : 54472;

    // From the runtime's partition tables. It has none for an S3 with 2 MB.
    private static int AreaOf(Chip chip, int megabytes) =>
        (chip, megabytes) switch
        {
            (Chip.Esp32, 2) => 0x10000,
            (Chip.Esp32, 4) => 0x1C0000,
            (Chip.Esp32, _) => 0x2B0000,
            (Chip.Esp32C3, 2) => 0x40000,
            (Chip.Esp32S3, 2) => 0,
            (Chip.Esp32S3, > 4) => 0x2E0000,
            _ => 0x1F0000,
        };
}
