using System.Diagnostics;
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

    public LiveBoard(Plant plant, int seed, int speed)
    {
        _speed = speed;
        Rig = new VirtualRig(BoardFitting.WithCom2(plant), seed);
        Rig.Board.Com2.Listener = (buffer, offset, count) => buffer.Skip(offset).Take(count).ToList().ForEach(_sent.Enqueue);
    }

    public VirtualRig Rig { get; }

    public int Read(byte[] buffer)
    {
        Thread.Sleep(Rig.Milliseconds < _wall.ElapsedMilliseconds * _speed ? 0 : 5);
        for (
            int turn = 0;
            turn < MostTurnsPerRead && _sent.Count < buffer.Length && Rig.Milliseconds < _wall.ElapsedMilliseconds * _speed;
            turn++
        )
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
