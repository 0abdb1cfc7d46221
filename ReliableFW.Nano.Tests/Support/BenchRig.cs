#nullable enable
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;
using VirtualBoard;

namespace ReliableFW.Nano.Tests;

/// <summary>The generated bench-rig firmware on a virtual board, with the rig's true circuit written out independently.</summary>
internal sealed class BenchRig : IVirtualPlant, IClock, IRecordStore
{
    public readonly Board Board;
    public float SmallestSlack = float.MaxValue;

    /// <summary>Volts that an upset adds to every sensor.</summary>
    public float Upset;

    private readonly Application[] _application = new Application[1];
    private readonly float _bend;

    /// <param name="seed">Seeds the converter.</param>
    /// <param name="bend">The first sensor reads this times a² + b² more, and declares as much.</param>
    /// <param name="freeHeap">What the firmware is told of its heap; -1 for nothing.</param>
    /// <param name="flash">If given, the firmware keeps its record there.</param>
    public BenchRig(int seed, float bend = 0, int freeHeap = -1, Flash? flash = null)
    {
        _bend = bend;
        Settings settings = Plant.CreateSettings();
        settings.Sensors[0].Curvature = bend;
        Board = new Board(Model.Esp32, this, seed, flash) { LagMilliseconds = 12 };
        Wiring wiring = Plant.CreateWiring();
        wiring.UsbConsole = false;
        foreach (SensorWiring sensor in wiring.Sensors)
        {
            Board.Converter.Noise[sensor.Pin] = 4.9f;
            Board.Converter.Calibrate(sensor.Pin, sensor.Calibration);
        }

        IRecordStore? store = flash == null ? null : this;
        Board.Connect(() =>
            _application[0] = new Application(settings, wiring, new PlantObjective(), PlantObjective.Formula, this, store, 0 <= freeHeap)
        );
        if (0 <= freeHeap)
        {
            _application[0].Begin(freeHeap);
        }
    }

    public Controller Controller => _application[0].Controller;

    public long Milliseconds => Board.Milliseconds;

    public float Cost =>
        (Board.Level(18) - 0.9f) * (Board.Level(18) - 0.9f) + (Board.Level(19) - 0.8f) * (Board.Level(19) - 0.8f);

    /// <summary>The ends of three affine runs and two curved ones, as whole numbers. `DeviceBuild test` compares nanoCLR's with the desktop's.</summary>
    public static string Fingerprint()
    {
        string text = "Fingerprint";
        for (int seed = 1; seed <= 5; seed++)
        {
            BenchRig rig = new(seed, seed <= 3 ? 0 : 0.5f);
            rig.RunUntil(ControllerState.Holding);
            text +=
                ","
                + (int)(2048 * rig.Board.Level(18))
                + " "
                + (int)(2048 * rig.Board.Level(19))
                + " "
                + rig.Controller.Optimizer.Readings
                + " "
                + rig.Milliseconds;
        }

        return text;
    }

    public float Counts(int pin, float[] levels) => 72 + (Volts(pin, levels[18], levels[19]) - 0.2f) * (2795 / 2.25f);

    public void OutputsChanged(float[] levels)
    {
        for (int pin = 32; pin <= 35 && !float.IsNaN(levels[19]); pin += pin == 32 ? 2 : 1)
        {
            float slack =
                (
                    pin == 32 ? 1.5f
                    : pin == 34 ? 1.25f
                    : 1.4f
                ) - Volts(pin, levels[18], levels[19]);
            SmallestSlack = slack < SmallestSlack ? slack : SmallestSlack;
        }
    }

    public int Read(int copy, byte[] buffer) => Board.Flash.Read(copy, buffer);

    public void Write(int copy, byte[] buffer, int length) => Board.Flash.Write(copy, buffer, length);

    public void Run(int milliseconds)
    {
        for (long end = Milliseconds + milliseconds; Milliseconds < end;)
        {
            Board.Advance(_application[0].Poll() == 0 ? 1 : 10);
        }
    }

    public void RunUntil(ControllerState state)
    {
        for (long end = Milliseconds + 60000; Milliseconds < end && (Controller.State != state || Controller.Moving);)
        {
            Run(1);
        }
    }

    public void Type(string text)
    {
        foreach (char c in text.ToCharArray())
        {
            Board.Com2.Receive((byte)c);
        }
    }

    private float Volts(int pin, float a, float b) =>
        Upset
        + (
            pin == 32
                ? 0.22689f + 1.0009f * (a + b) + _bend * (a * a + b * b)
                : 0.21508f + (pin == 34 ? 1.3448f * a + 0.31091f * b : 0.31091f * a + 1.3448f * b)
        );
}
