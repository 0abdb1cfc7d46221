using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Firmware;

/// <summary>Collects the garbage, and returns how many bytes of heap are free.</summary>
public delegate int FreeHeap();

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

    /// <summary>
    /// Without <paramref name="freeHeap"/>, the heap is taken to have room. Without <paramref name="store"/>, nothing outlasts a reboot.
    /// </summary>
    public Application(
        Settings settings,
        Wiring wiring,
        IObjective objective,
        string? formula,
        IClock clock,
        FreeHeap? freeHeap = null,
        IRecordStore? store = null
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

        // A run that ran out of memory would fault far from the start, and might not even find its way back.
        int free = freeHeap == null ? 0 : freeHeap(),
            needed = freeHeap == null ? 0 : RoomToRun;
        _reporter?.Writer.SetHeap(free, needed);
        HasRoom = needed <= free;
        if (HasRoom && wiring.Autostart)
        {
            Controller.Start();
        }
    }

    /// <summary>False if set-up left too little heap. The outputs then stay at the fallback position, whatever is commanded.</summary>
    public bool HasRoom { get; }

    /// <summary>What the controller reported in the last <see cref="Poll"/>.</summary>
    public ControllerEvents Events { get; private set; }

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
