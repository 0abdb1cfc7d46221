using System.CommandLine;
using ReliableFW.Nano.Esp32;
using Rfw.Boards;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Commands;

/// <summary>The options that choose a serial port or a virtual board.</summary>
internal sealed class ConnectionOptions
{
    public Option<string> Port { get; } = new("--port") { Description = "A serial port, such as COM5 or /dev/ttyUSB0." };

    public Option<int> Baud { get; } =
        Cli.Ranged("--baud", "The port's speed: COM2's, or 921600 for the USB console, but 115200 on a PICO.", 115200, 300, 4_000_000);

    public Option<string> Virtual { get; } =
        new("--virtual") { Description = "Use a virtual board that runs this plant file.", HelpName = "PLANT" };

    public Option<int> Speed { get; } =
        Cli.Ranged("--speed", "How many times faster than real time a virtual board runs.", 1, 1, 1000);

    public Option<string> Inject { get; } =
        new("--inject") { Description = "A failure to inject on a virtual board.", HelpName = Injection.Syntax };

    public Option<int> Seed { get; } = Cli.Seed();

    public LiveBoard CreateBoard(ParseResult parsed, string path)
    {
        Plant plant = PlantFile.Load(path);
        plant = BoardFitting.Fit(plant, plant.Wiring?.Chip ?? Chip.Esp32, parsed.Note);
        var board = new LiveBoard(plant, parsed.GetValue(Seed), parsed.GetValue(Speed));
        board.Rig.Pending = parsed.GetValue(Inject) is { } text ? Injection.Parse(text, plant) : null;
        return board;
    }

    /// <summary>Opens the port or the virtual board that was named. With neither, lists the ports and returns null.</summary>
    public Session? Open(ParseResult parsed, string? record = null)
    {
        switch (parsed.GetValue(Port), parsed.GetValue(Virtual))
        {
            case ({ } port, null) when parsed.GetValue(Inject) == null:
                return new Session(() => new SerialConnection(port, parsed.GetValue(Baud)), record);
            case (null, { } plant):
                return new Session(() => CreateBoard(parsed, plant), record);
            case (null, null):
                string[] ports = SerialConnection.Names();
                parsed
                    .Out()
                    .WriteLine(
                        ports.Length == 0 ? "No serial ports were found." : $"Serial ports:\n  {string.Join("\n  ", ports)}"
                    );
                parsed.Out().WriteLine("Choose one with --port, or try --virtual PLANT.");
                return null;
            default:
                throw new InputException("--port goes with neither --virtual nor --inject");
        }
    }
}
