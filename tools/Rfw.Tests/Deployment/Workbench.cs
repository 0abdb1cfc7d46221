using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;
using Rfw.Boards;
using Rfw.Building;
using Rfw.Plants;
using VirtualBoard;
using Plant = Rfw.Plants.Plant;

namespace Tests;

/// <summary>
/// What `rfw flash` meets: a stand-in for nanoff, and a virtual board with a pseudo-terminal for each of its ports.
/// The board boots the generated plant that lies beside each deployed image, compiled for the desktop.
/// </summary>
internal sealed class Workbench : IDisposable, IVirtualPlant, IClock, ReliableFW.Nano.Telemetry.ILineSink
{
    // As nf-interpreter 1.17 declares them.
    private static readonly (string Name, uint Checksum)[] Native =
    [
        ("mscorlib", 0x1549C856),
        ("System.Math", 0x9F9E2A7E),
        ("nanoFramework.Runtime.Events", 0x0EAB00C9),
        ("nanoFramework.Runtime.Native", 0x0EAE898B),
        ("nanoFramework.Hardware.Esp32", 0x6A20A689),
        ("nanoFramework.System.Text", 0x8E6EB73D),
        ("System.Device.Adc", 0xE5B80F0B),
        ("System.Device.Gpio", 0x097E7BC5),
        ("System.Device.Pwm", 0xABF532C3),
        ("System.IO.FileSystem", 0x1777E2FE),
        ("System.IO.Ports", 0xB798CE30),
    ];

    private readonly string _folder;
    private readonly PseudoTerminal _usb = new();
    private readonly PseudoTerminal _com2 = new();
    private readonly CancellationTokenSource _powerOff = new();
    private readonly Task _running;
    private Board _board;
    private Application _firmware;
    private ReliableFW.Nano.Telemetry.Reporter _console;

    public Workbench(string folder, string chip = "ESP32")
    {
        _folder = Directory.CreateDirectory(folder).FullName;
        File.Copy(Checkout.PathOf("tools/Rfw.Tests/Deployment/nanoff.sh"), Nanoff);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Nanoff, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }

        Set("calls", "");
        Set("version", "2.5.162");
        Set("chip", chip);
        Set("runtime-1.17.0.257", RuntimeFor(chip));
        Set("latest", "ESP32_REV3\n  mscorlib v100.22.0.4, checksum 0x00000002\n");
        _running = Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
    }

    public string Nanoff => Path.Combine(_folder, "nanoff");

    public string Usb => _usb.Name;

    public string Com2 => _com2.Name;

    /// <summary>While false, a deployment leaves the board as it was.</summary>
    public bool Boots { get; set; } = true;

    /// <summary>While false, the wire to the board's com2_rx is off.</summary>
    public bool HearsCommands { get; set; } = true;

    /// <summary>The console's text comes in the debugger's packets.</summary>
    public bool DebuggerMode { get; set; }

    /// <summary>The console runs at 115,200 baud, as a PICO's does, and is noise to a listener at any other speed.</summary>
    public bool SlowConsole { get; set; }

    /// <summary>The firmware's state, and whether it was at rest, when the last deployment halted it.</summary>
    public (ControllerState State, bool AtRest)? Halted { get; private set; }

    public string[] Calls => File.ReadAllLines(Path.Combine(_folder, "calls"));

    public long Milliseconds => _board.Milliseconds;

    public bool HasRoom => true;

    public static string RuntimeFor(string chip) =>
        (chip == "ESP32" ? "ESP32_REV3\n  System.Device.Dac v100.0.0.6, checksum 0x02B3E860\n" : chip.Replace('-', '_') + "\n")
        + string.Concat(Native.Select(assembly => $"  {assembly.Name} v100.0.0.1, checksum 0x{assembly.Checksum:X8}\n"));

    /// <summary>Writes a plant's project, with an image of the real mscorlib alone, which needs no other package.</summary>
    public static void BuildWithCoreLibrary(string plantFile, string folder)
    {
        Plant plant = PlantFile.Load(plantFile);
        var project = FirmwareProject.Of(plant);
        ProjectFolder.Write(folder, project);
        string[] assemblies = DeviceBuildTests.Restored(store =>
        {
            store.Restore(DeviceBuild.Package.CoreLibrary);
            return store.Files([DeviceBuild.Package.CoreLibrary], ".pe");
        });
        FirmwareImage.Save(folder, plant, FirmwareImage.HashOf(plantFile), project.Digest, assemblies);
    }

    /// <summary>Sets one of the files that nanoff.sh describes.</summary>
    public void Set(string name, string text) => File.WriteAllText(Path.Combine(_folder, name), text);

    public int Count(string option) => Calls.Count(call => call.Split(' ').Contains(option));

    public float Counts(int pin, float[] levels) => 600;

    public void OutputsChanged(float[] levels) { }

    public bool Write(byte[] line, int length)
    {
        byte[] sent = DebuggerMode ? DebuggerConsole.WriteLine(line[..(length - 2)]) : line[..length];
        _usb.Write(SlowConsole && !ListensSlowly() ? Array.ConvertAll(sent, value => (byte)(value << 3)) : sent, sent.Length);
        return true;
    }

    public void Dispose()
    {
        _powerOff.Cancel();
        _running.Wait();
        _powerOff.Dispose();
        _usb.Dispose();
        _com2.Dispose();
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_descriptor")]
    private static extern ref int DescriptorOf(PseudoTerminal terminal);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, [Out] byte[] mode);

    [DllImport("libc")]
    private static extern int cfgetospeed([In] byte[] mode);

    // Older Linux libraries give a code for the speed.
    private bool ListensSlowly()
    {
        byte[] mode = new byte[256];
        return tcgetattr(DescriptorOf(_usb), mode) == 0 && cfgetospeed(mode) is 0x1002 or 115200;
    }

    private void Run()
    {
        string deployed = Path.Combine(_folder, "deployed");
        for (byte[] buffer = new byte[256]; !_powerOff.IsCancellationRequested; Thread.Sleep(1))
        {
            // Like a wire, it keeps nothing for firmware that has yet to boot.
            byte[] commands = buffer[.._com2.Read(buffer)];
            if (Boots && File.Exists(deployed))
            {
                string project = Path.GetDirectoryName(File.ReadAllText(deployed));
                File.Delete(deployed);
                Halted = _firmware == null ? null : (_firmware.Controller.State, _firmware.Controller.Activity == Activity.None);
                Boot(project);
            }
            else if (_firmware != null)
            {
                Array.ForEach(HearsCommands ? commands : [], value => _board.Com2.Receive(value));
                _firmware.Poll();
                _console?.Update(_firmware.Events);
                _board.Advance(10);
            }
        }
    }

    private void Boot(string project)
    {
        Assembly compiled = GenerateTests.Compile(
            Directory.GetFiles(Path.Combine(project, "hardware/Firmware/Plant")).Select(File.ReadAllText)
        );
        Type plant = compiled.GetType("ReliableFW.Nano.Firmware.Plant");
        var settings = (Settings)plant.GetMethod("CreateSettings").Invoke(null, null);
        var wiring = (Wiring)plant.GetMethod("CreateWiring").Invoke(null, null);
        var objective = (IObjective)compiled.CreateInstance("ReliableFW.Nano.Firmware.PlantObjective");

        // The firmware's own USB console would be this process's, so a reporter here takes its place.
        (bool console, wiring.UsbConsole) = (wiring.UsbConsole, false);
        _board = new Board((Model)wiring.Chip, this, seed: 1);
        _board.Com2.Listener = (buffer, offset, count) => _com2.Write(buffer[offset..(offset + count)], count);
        Array.ForEach(wiring.Sensors, sensor => _board.Converter.Noise[sensor.Pin] = 2);
        _board.Connect(() => _firmware = new Application(settings, wiring, objective, null, this));
        _console = console ? new(settings, _firmware.Controller, (IObjectiveValue)objective, null, this, this) : null;
    }
}
