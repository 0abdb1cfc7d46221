using System.CommandLine;
using DeviceBuild;
using Rfw.Building;
using Rfw.Flashing;
using Rfw.Monitoring;

namespace Rfw.Commands;

/// <summary>`rfw flash`.</summary>
internal sealed class FlashCommand
{
    private readonly Argument<string> _folder = new("DIR") { Description = "A folder that rfw build wrote." };
    private readonly Option<string> _port = new("--port")
    {
        Description = "The board's own USB port, such as COM5 or /dev/ttyUSB0.",
        Required = true,
    };
    private readonly Option<string> _telemetry = new("--telemetry")
    {
        Description = "The port of the serial adapter on COM2. The default is the USB console.",
        HelpName = "PORT",
    };
    private readonly Option<int> _baud = Cli.Ranged(
        "--baud",
        "The telemetry's speed, if not com2_baud, or the console's 921600 or 115200.",
        0,
        300,
        4_000_000
    );
    private readonly Option<int> _wait = Cli.Ranged("--wait", "How many seconds to wait for the telemetry.", 30, 1, 600);
    private readonly Option<bool> _yes = new("--yes") { Description = "Do not ask whether the outputs may move." };
    private readonly Option<bool> _noStop = new("--no-stop") { Description = "Do not stop a run that is under way first." };
    private readonly Option<string> _runtime = new("--runtime")
    {
        Description = $"Install this version of the runtime. By default {RuntimeInstaller.PinnedVersion} is installed, if the board's does not match.",
        HelpName = "VERSION",
    };
    private readonly Option<string> _target = new("--target")
    {
        Description = "Install the runtime for this target, such as ESP32_S3_QUAD. By default nanoff chooses.",
        HelpName = "NAME",
    };
    private readonly Option<string> _nanoff = new("--nanoff")
    {
        Description = $"The flasher, nanoff {Nanoff.Supported}, if it is not on the path.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var self = new FlashCommand();
        self._baud.DefaultValueFactory = null;
        var command = new Command("flash", "Put a built image on a board, with its runtime if needed, and confirm that it runs.")
        {
            self._folder,
            self._port,
            self._telemetry,
            self._baud,
            self._wait,
            self._yes,
            self._noStop,
            self._runtime,
            self._target,
            self._nanoff,
        };
        command.SetAction(parsed => BuildCommand.ReportFailure(parsed, () => self.Flash(parsed)));
        return command;
    }

    private static void Warn(ParseResult parsed, FirmwareImage image)
    {
        parsed.Note("warning: the outputs can move, and no limit is watched while the board is flashed.");
        parsed.Note("A PWM output should keep its last duty, but a hard reset leaves it undriven, and may start the old firmware again.");
        parsed.Note($"Then '{image.PlantName}' starts:");
        Array.ForEach(image.Outputs, output => parsed.Note($"  {output}"));
        parsed.Note(image.Autostart ? "and, with autostart, a run begins at once." : "and it waits for a start command.");
    }

    private static void WarnOfNoStop(ParseResult parsed, string why) =>
        parsed.Note($"warning: {why}, so a run that is under way is not stopped. A heater that is on would stay on.");

    private static void RequireConsent(TextWriter output)
    {
        output.Write("Disconnect the actuators, or make sure that this is safe. Type yes to go on: ");
        string? answer = Console.In.ReadLine();
        output.Write(Console.IsInputRedirected ? output.NewLine : "");
        if (answer?.Trim().ToLowerInvariant() is not ("y" or "yes"))
        {
            throw new BuildException("the board was not touched; answer yes, or give --yes");
        }
    }

    // nanoff would read a value that starts with a dash as an option of its own.
    private static string? Plain(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is var value && value is "" or ['-', ..]
            ? throw new InputException($"{option.Name} needs a value, and '{value}' is not one")
            : value;

    private void Flash(ParseResult parsed)
    {
        TextWriter output = parsed.Out();
        (string folder, string port) = (parsed.GetRequiredValue(_folder), Plain(parsed, _port)!);
        (string? target, string? version) = (Plain(parsed, _target), Plain(parsed, _runtime));
        var image = FirmwareImage.Load(folder);
        var confirmation = Confirmation.For(
            image,
            port,
            Plain(parsed, _telemetry),
            parsed.GetValue(_baud) is > 0 and int baud ? baud : null
        );
        var nanoff = Nanoff.Find(parsed.GetValue(_nanoff), port);

        // Even opening a port can reset a board, so the warning comes first.
        Warn(parsed, image);
        var patience = TimeSpan.FromSeconds(parsed.GetValue(_wait));
        RunningPlant? running = confirmation.IsCom2 && !parsed.GetValue(_noStop) ? new(confirmation.Connect, patience, output) : null;
        string? state = running?.AskState();
        if (state != null)
        {
            parsed.Note($"The board is {state} now. Its outputs are sent to their fallback position first.");
        }
        else
        {
            WarnOfNoStop(
                parsed,
                running != null ? $"no firmware answers on {confirmation.Port} (a new board has none)"
                    : confirmation.IsCom2 ? "--no-stop was given"
                    : "the USB console takes no commands"
            );
        }

        if (!parsed.GetValue(_yes))
        {
            RequireConsent(output);
        }

        confirmation.Connect().Dispose();
        if (state != null)
        {
            output.WriteLine(
                running!.Stop()
                    ? "Stopped: the outputs are at their fallback position."
                    : throw new BuildException($"the board no longer answers on {confirmation.Port}, so it was not flashed; try again")
            );
        }

        new RuntimeInstaller(nanoff, image, output).Ensure(target, version);

        // nanoff may have reset the board, and firmware with autostart has then begun a new run.
        running?.Stop();
        nanoff.Deploy(Path.Combine(folder, FirmwareImage.FileName));
        output.WriteLine($"Deployed. Listening on {confirmation.Port}.");
        PlantView board = confirmation.Await(image, patience);
        output.WriteLine(
            $"Confirmed: the board runs '{board.Plant!.Name}', digest {image.Digest}, and is {board.Status!.State}."
        );
        if (board.Fault is { } fault)
        {
            parsed.Note($"warning: it has latched a fault: {fault.Description}");
        }
    }
}
