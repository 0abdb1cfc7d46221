using ReliableFW.Nano.Esp32;
using Rfw.Memory;
using Rfw.Plants;
using Application = ReliableFW.Nano.Firmware.Application;

namespace Rfw.Checks;

/// <summary>Firmware that is too large for its board cannot be deployed, halts at power-up, or will begin no run.</summary>
internal static class MemoryCheck
{
    // How far an estimate is taken to be off, as a share of itself. It decides between a warning and a refusal.
    private const double Uncertainty = 0.03;

    public static IEnumerable<Finding> Run(Plant plant) => plant.Wiring == null ? [] : Of(plant, FirmwareSize.Of(plant));

    /// <summary>The same, for a caller that has worked the size out already.</summary>
    public static IEnumerable<Finding> Of(Plant plant, FirmwareSize size) =>
        plant.Wiring == null ? [] : new[] { OfHeap(plant, size.Heap), OfImage(plant, size.Image, Uncertainty) }.OfType<Finding>();

    /// <summary>For `rfw plan` and `rfw build`: the heap that the firmware takes, and what the board has.</summary>
    public static string Summary(Plant plant, FirmwareSize size)
    {
        string takes =
            $"Device heap: about {About(size.Heap)} bytes for the whole firmware, however long it runs, and {Text.Count(Application.RoomToRun)} more must be free.";
        return plant.Wiring == null
            ? $"{takes} Its wiring will add a few thousand."
            : $"{takes} {char.ToUpperInvariant(Has(plant)[0])}{Has(plant)[1..]}.";
    }

    /// <summary>Null if an image of this size fits the board's flash.</summary>
    public static Finding? OfImage(Plant plant, int bytes, double uncertainty = 0)
    {
        int area = BoardMemory.Of(plant).DeploymentArea;
        bool surely = bytes * (1 - uncertainty) > area;
        return bytes * (1 + uncertainty) <= area
            ? null
            : new Finding(
                surely ? Severity.Problem : Severity.Warning,
                $"the image {(surely ? "will" : "may")} not fit the flash: it takes {(uncertainty == 0 ? Text.Count(bytes) : "about " + About(bytes))} bytes, "
                    + $"and an {Text.Word(plant.Wiring!.Chip)} with flash_mb = {plant.FlashMegabytes ?? BoardMemory.UsualFlashMegabytes} has {Text.Count(area)} for it. "
                    + "Use a board with more flash, and give its size as flash_mb in [board]"
            );
    }

    // A board may have more than a stock one, so only the user's own figure leads to a refusal.
    private static Finding? OfHeap(Plant plant, int heap)
    {
        int room = BoardMemory.Of(plant).Heap - Application.RoomToRun;
        bool surely = heap * (1 - Uncertainty) > room;
        return heap <= room
            ? null
            : new Finding(
                surely && plant.HeapBytes != null ? Severity.Problem : Severity.Warning,
                $"the firmware {(surely ? "will" : "may")} not fit the heap: it takes about {About(heap)} bytes, "
                    + $"a run needs {Text.Count(Application.RoomToRun)} more, and {Has(plant)}. "
                    + "Use fewer inputs and sensors, or a board with more memory, such as one with PSRAM, and give its heap as heap_bytes in [board]"
                    + WithoutRecord(plant, room)
                    + WithoutCom2(plant, room)
            );
    }

    private static string Has(Plant plant) =>
        (
            plant.HeapBytes != null ? "heap_bytes says that the board has "
            : plant.Wiring!.Chip == Chip.Esp32S3 ? "an esp32-s3 without PSRAM is taken to have "
            : $"a stock {Text.Word(plant.Wiring.Chip)} has "
        ) + Text.Count(BoardMemory.Of(plant).Heap);

    private static string WithoutRecord(Plant plant, int room) =>
        plant.KeepsRecord && FirmwareSize.Of(plant with { KeepsRecord = false }).Heap <= room
            ? ". It would also fit with record = false in [board], but a reboot would then clear a fault"
            : "";

    // A board without COM2 hears no commands, so this is only for one that starts by itself and reports on its console.
    private static string WithoutCom2(Plant plant, int room)
    {
        if (plant.Wiring is not { Com2Tx: not Wiring.NoPin, Autostart: true, UsbConsole: true })
        {
            return "";
        }

        Plant without = plant.With(_ => { });
        without.Wiring!.Com2Tx = without.Wiring.Com2Rx = Wiring.NoPin;
        return FirmwareSize.Of(without).Heap <= room
            ? ". It would also fit without com2_tx and com2_rx, but the board could then be sent no commands"
            : "";
    }

    private static string About(int bytes) => Text.Count(Math.Round(bytes / 100.0) * 100);
}
