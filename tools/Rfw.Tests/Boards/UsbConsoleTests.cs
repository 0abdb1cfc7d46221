using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;
using ReliableFW.Nano.Telemetry;

namespace Tests;

public class UsbConsoleTests
{
    [Theory]
    [InlineData(Chip.Esp32, 921600)]
    [InlineData(Chip.Esp32S3, 115200)]
    [InlineData(Chip.Esp32C3, 115200)]
    public void TheConsoleTakesAboutAFifthOfItsPort(Chip chip, int baud)
    {
        var clock = new HandClock();
        var console = new UsbConsole(clock, chip);
        byte[] line = [.. Enumerable.Repeat((byte)' ', 100)];
        int bytes = 0;
        for (; clock.Milliseconds < 1000; clock.Milliseconds++)
        {
            bytes += console.HasRoom && console.Write(line, line.Length) ? line.Length : 0;
        }

        Assert.InRange(bytes / (baud / 10.0), 0.15, 0.21);
    }

    // An ESP32-PICO's console is eight times slower than the firmware takes an ESP32's to be.
    [Theory]
    [InlineData(100)]
    [InlineData(1200)]
    public void ASlowPortTakesAFifthOfTheTimeAndIsNoStall(int length)
    {
        var clock = new PortClock { WriteMilliseconds = length * 10_000 / 115200 };
        var console = new UsbConsole(clock);
        byte[] line = [.. Enumerable.Repeat((byte)' ', length)];
        long writing = 0;
        for (; clock.Now < 10_000; clock.Now++)
        {
            writing += console.HasRoom && clock.Write(console, line) ? clock.WriteMilliseconds : 0;
        }

        Assert.InRange(writing / 10_000.0, 0.15, 0.22);
    }

    [Fact]
    public void AConsoleThatNobodyReadsDoesNotHoldUpCom2()
    {
        var clock = new PortClock { WriteMilliseconds = 200 };
        var console = new UsbConsole(clock);
        var com2 = new Counter();
        var both = new BothOutputs(com2, console);
        byte[] line = "  \r\n"u8.ToArray();
        Assert.True(clock.Write(both, line));
        clock.Now += 30_000;
        Assert.Equal((false, true, true, 2), (console.HasRoom, both.HasRoom, both.Write(line, line.Length), com2.Lines));
        clock.Now += 30_000;
        Assert.True(console.HasRoom);
    }

    [Fact]
    public void LinesThatCanWaitGoAtTheSlowerOutputsPaceSoThatBothGetThem()
    {
        var clock = new HandClock();
        var com2 = new Counter();
        var both = new BothOutputs(com2, new UsbConsole(clock, Chip.Esp32C3));
        byte[] line = [.. Enumerable.Repeat((byte)' ', 200)];
        both.Write(line, line.Length);
        Assert.False(both.HasRoom);
        clock.Milliseconds = 100;
        Assert.True(both.HasRoom);
        com2.HasRoom = false;
        Assert.False(both.HasRoom);
    }

    private sealed class Counter : ILineSink
    {
        public int Lines { get; private set; }

        public bool HasRoom { get; set; } = true;

        public bool Write(byte[] line, int length) => ++Lines > 0;
    }

    /// <summary>Time passes while the console prints: before the third look at the clock in a write.</summary>
    private sealed class PortClock : IClock
    {
        private int _looksLeft;

        public long Now { get; set; }

        public int WriteMilliseconds { get; init; }

        public long Milliseconds => Now += --_looksLeft == 0 ? WriteMilliseconds : 0;

        public bool Write(ILineSink sink, byte[] line)
        {
            _looksLeft = 3;
            return sink.Write(line, line.Length);
        }
    }

    private sealed class HandClock : IClock
    {
        public long Milliseconds { get; set; }
    }
}
