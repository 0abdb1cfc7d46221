using System.Text;
using Rfw.Monitoring;

namespace Tests;

public class DebuggerModeTests : Scratch
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(4096)]
    public void TheMonitorHearsAndRecordsEveryLineHoweverThePacketsArrive(int bytesARead)
    {
        Succeeds("simulate", Checkout.PathOf("hardware/plants/box4.toml"), "--telemetry", In("sent.log"));
        string[] lines = File.ReadAllLines(In("sent.log"));
        Assert.Contains(lines, line => line.Length > 127);
        var port = new Playback(lines.SelectMany(line => DebuggerConsole.WriteLine(Encoding.ASCII.GetBytes(line))), bytesARead);
        using (var session = new Session(() => port, In("heard.log")))
        {
            while (!port.Ended)
            {
                session.Pump();
            }

            Assert.Equal($"{lines.Length} lines, 0 lost, 0 corrupt, 0 reboots", session.Scanner.Tally);
        }

        Assert.Equal(lines, File.ReadAllLines(In("heard.log")));
    }

    [Fact]
    public void TextThatOnlyBeginsLikeAHeaderIsKept()
    {
        byte[] text = new byte[64];
        int count = new PacketHeaders().Remove([.. "NNFPKTV1 NF"u8, .. DebuggerConsole.WriteLine([.. "N"u8])], text);
        Assert.Equal("NNFPKTV1 NFN\r\n", Encoding.ASCII.GetString(text, 0, count));
    }

    private sealed class Playback(IEnumerable<byte> bytes, int bytesARead) : IConnection
    {
        private readonly Queue<byte[]> _reads = new(bytes.Chunk(bytesARead));

        public bool Ended => _reads.Count == 0;

        public int Read(byte[] buffer)
        {
            byte[] read = _reads.Dequeue();
            read.CopyTo(buffer, 0);
            return read.Length;
        }

        public void Write(byte[] buffer, int count) { }

        public void Dispose() { }
    }
}
