using System.Diagnostics;
using System.Globalization;
using Rfw.Formulas;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Boards;

/// <summary>The virtual board in real time, seen through its COM2. It runs whenever it is read.</summary>
internal sealed class LiveBoard : IConnection
{
    // A board that has fallen behind catches up in short runs, so that commands still reach it promptly.
    private const int MostTurnsPerRead = 20;

    private readonly Queue<byte> _sent = new();
    private readonly Stopwatch _wall = Stopwatch.StartNew();
    private readonly int _speed;
    private readonly int _seed;

    public LiveBoard(Plant plant, int seed, int speed)
    {
        (Plant, _seed, _speed) = (plant, seed, speed);
        Rig = new VirtualRig(BoardFitting.WithCom2(plant), seed);
        Rig.Board.Com2.Listener = (buffer, offset, count) => buffer.Skip(offset).Take(count).ToList().ForEach(_sent.Enqueue);
    }

    public Plant Plant { get; }

    public VirtualRig Rig { get; }

    /// <summary>Every read waits its turn and then runs a whole stretch, so the wall clock sets the pace and never the results.</summary>
    public bool Lockstep { get; set; }

    private bool IsBehind => Rig.Milliseconds < _wall.ElapsedMilliseconds * _speed;

    /// <summary>Gives a sensor a known, steady input, as a person does to calibrate it. Null hands it back to the plant.</summary>
    public void Apply(int sensor, double? value)
    {
        if (value == null)
        {
            Rig.Board.Interference.Hold(-1, 0);
            return;
        }

        // The same rig on a plant that has that value throughout says what reaches the pin.
        var steady = new Formula(value.Value.ToString(CultureInfo.InvariantCulture), [.. Plant.InputNames]);
        var twin = new VirtualRig(
            Plant with
            {
                Truth = [.. Plant.Truth.Select((truth, i) => i == sensor ? steady : truth)],
            },
            _seed
        );
        int terminal = Rig.Sensors.TerminalOf(sensor);
        Rig.Board.Interference.Hold(terminal, twin.Counts(terminal, new float[VirtualBoard.Board.Pins]));
    }

    public int Read(byte[] buffer)
    {
        if (!IsBehind)
        {
            do
            {
                Thread.Sleep(5);
            } while (Lockstep && !IsBehind);
        }

        for (int turn = 0; turn < MostTurnsPerRead && _sent.Count < buffer.Length && (Lockstep || IsBehind); turn++)
        {
            Rig.Step();
        }

        int count = 0;
        while (count < buffer.Length && _sent.TryDequeue(out byte value))
        {
            buffer[count++] = value;
        }

        return count;
    }

    public void Write(byte[] buffer, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Rig.Board.Com2.Receive(buffer[i]);
        }
    }

    /// <summary>Carries bytes both ways between the board and a port, once.</summary>
    public void Serve(IConnection port, byte[] buffer)
    {
        port.Write(buffer, Read(buffer));
        Write(buffer, port.Read(buffer));
    }

    public void Dispose() { }
}
