using ReliableFW.Nano;
using VirtualBoard;

namespace Rfw.Boards;

/// <summary>A virtual board's clock and files, as its firmware sees them.</summary>
internal sealed class BoardServices(Board board) : IClock, IRecordStore
{
    public long Milliseconds => board.Milliseconds;

    public int Read(int copy, byte[] buffer) => board.Flash.Read(copy, buffer);

    public void Write(int copy, byte[] buffer, int length) => board.Flash.Write(copy, buffer, length);
}
