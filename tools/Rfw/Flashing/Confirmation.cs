using System.Diagnostics;
using DeviceBuild;
using Rfw.Building;
using Rfw.Monitoring;

namespace Rfw.Flashing;

/// <summary>Listens for the image's own digest, since an image that fails to load is silent.</summary>
/// <param name="Port">Where the telemetry arrives.</param>
/// <param name="Baud">That port's speed, or null to try each that a console can have.</param>
/// <param name="IsCom2">The USB console takes no commands: what is written there goes to the debugger.</param>
internal sealed record Confirmation(string Port, int? Baud, bool IsCom2)
{
    private const int RetryMilliseconds = 200;

    public static Confirmation For(FirmwareImage image, string boardPort, string? telemetryPort, int? baud) =>
        (telemetryPort == boardPort ? null : telemetryPort, image.Com2Baud, image.UsbConsole) switch
        {
            ({ } port, { } com2, _) => new(port, baud ?? com2, IsCom2: true),
            (var port, _, true) => new(port ?? boardPort, baud, IsCom2: false),
            (null, not null, false) => throw new InputException(
                "this plant reports on COM2 alone, so name that serial adapter's port with --telemetry; --port is the board's own"
            ),
            _ => throw new InputException(
                "this plant sends no telemetry, so nothing could show that it runs; set usb_console = true or COM2's pins, and build again"
            ),
        };

    public IConnection Connect() => Baud is { } baud ? new SerialConnection(Port, baud) : new ConsoleConnection(Port);

    /// <summary>Returns the board's view of itself, once it has reported the image's digest and its state.</summary>
    public PlantView Await(FirmwareImage image, TimeSpan patience)
    {
        var waited = Stopwatch.StartNew();
        using Session session = Open(() => waited.Elapsed < patience);
        PlantView view = session.View;
        for (long askAt = 0; waited.Elapsed < patience; session.Pump())
        {
            if (
                view.Plant?.Digest == image.Digest
                && view.Status is { } status
                && (status.State != "faulted" || view.Fault != null)
            )
            {
                return view;
            }

            if (IsCom2 && view.Plant?.Digest != image.Digest && askAt <= waited.ElapsedMilliseconds)
            {
                askAt = waited.ElapsedMilliseconds + 2000;
                session.Send("status");
            }
        }

        throw new BuildException(
            view.Plant is { } other && other.Digest != image.Digest
                ? $"{Port} reports '{other.Name}' with digest {other.Digest}, not this image's {image.Digest}. Either the old firmware "
                    + "still runs, so reset the board and flash again, or that port belongs to another board."
                : $"the image was deployed, but {Port} did not report it in {patience.TotalSeconds} s "
                    + $"at {string.Join(" or ", Baud is { } baud ? [baud] : ConsoleConnection.Speeds)} baud ({session.Scanner.Tally}). "
                    + (
                        IsCom2
                            ? "Check that the adapter's RX goes to com2_tx, its TX to com2_rx, and ground to ground. "
                            : "Close any debugger, or try another --baud. "
                    )
                    + "A firmware that has halted prints the reason on the USB console."
        );
    }

    // A native USB port goes away while the board reboots.
    private Session Open(Func<bool> mayRetry)
    {
        while (true)
        {
            try
            {
                return new Session(Connect);
            }
            catch (IOException error)
            {
                Thread.Sleep(
                    mayRetry()
                        ? RetryMilliseconds
                        : throw new BuildException($"the image was deployed, but is not confirmed: {error.Message}")
                );
            }
        }
    }
}
