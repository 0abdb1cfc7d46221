using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>The whole firmware but its endless loop: the controller, the heartbeat, telemetry and commands.</summary>
public sealed class Application
{
    /// <summary>The bytes of heap that must be free after set-up, for call frames and the garbage of the console, the bus and the files.</summary>
    public const int RoomToRun = 6144;

    // One tick of the runtime's scheduler.
    private const int LongestSleep = 10;

    public readonly Controller Controller;

    private readonly Esp32Devices _devices;
    private readonly IClock _clock;
    private readonly Reporter? _reporter;
    private readonly SerialLink? _link;
    private readonly CommandConsole? _commands;
    private readonly bool _autostart;

    /// <summary>
    /// Without <paramref name="store"/>, nothing outlasts a reboot. With <paramref name="checksHeap"/>, autostart waits for
    /// <see cref="Begin"/>; without it, the heap is taken to have room.
    /// </summary>
    public Application(
        Settings settings,
        Wiring wiring,
        IObjective objective,
        string? formula,
        IClock clock,
        IRecordStore? store = null,
        bool checksHeap = false
    )
    {
        _clock = clock;
        _devices = new Esp32Devices(settings, wiring);
        int build = objective is IBuildDigest built ? (int)(built.Digest & int.MaxValue) : 0;
        Controller =
            store == null
                ? new Controller(settings, objective, _devices.Sensors, _devices.Actuators, clock)
                : new Controller(settings, objective, _devices.Sensors, _devices.Actuators, clock, store, build);
        UsbConsole? console = wiring.UsbConsole ? new UsbConsole(clock, wiring.Chip) : null;
        ILineSink? sink = console;
        if (wiring.Com2Tx != Wiring.NoPin)
        {
            _link = new SerialLink(new Com2Port(wiring), wiring.Com2Baud, clock, settings);
            sink = console == null ? _link : new BothOutputs(_link, console);
        }

        if (sink != null)
        {
            _reporter = new Reporter(settings, Controller, objective as IObjectiveValue, formula, sink, clock);
            _commands = _link == null ? null : new CommandConsole(settings, Controller, _reporter, _link, _devices.ReadRaw);
        }

        _autostart = wiring.Autostart;
        if (_autostart && !checksHeap)
        {
            Controller.Start();
        }
    }

    /// <summary>What the controller reported in the last <see cref="Poll"/>.</summary>
    public ControllerEvents Events { get; private set; }

    /// <summary>
    /// Takes the bytes of heap that set-up left free. With too few, the outputs stay at the fallback position whatever is commanded:
    /// a run that ran out of memory would fault far from the start, and might not even find its way back.
    /// </summary>
    public void Begin(int freeHeap)
    {
        _reporter?.Writer.SetHeap(freeHeap, RoomToRun);
        if (_autostart && RoomToRun <= freeHeap)
        {
            Controller.Start();
        }
    }

    /// <summary>One turn of the loop. Returns how many milliseconds the caller may sleep.</summary>
    public int Poll()
    {
        Events = Controller.Poll();

        // Once an output has failed, only the external watchdog can make the plant safe.
        if (Controller.Fault != Fault.ActuatorFailed)
        {
            _devices.Beat(_clock.Milliseconds);
        }

        _reporter?.Update(Events);
        _commands?.Poll(_clock.Milliseconds);
        _link?.Pump();
        return Controller.MillisecondsToWork(LongestSleep);
    }
}
