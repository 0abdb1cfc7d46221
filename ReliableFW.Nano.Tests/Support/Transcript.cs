using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Tests;

/// <summary>Keeps what is written to it as text.</summary>
internal sealed class Transcript : ILineSink, IClock
{
    public string Text = "";
    public bool Full;

    public bool HasRoom => !Full;

    public long Milliseconds => 1234;

    public static string Ascii(byte[] bytes, int offset, int count)
    {
        char[] characters = new char[count];
        for (int i = 0; i < count; i++)
        {
            characters[i] = (char)bytes[offset + i];
        }

        return new string(characters);
    }

    public bool Write(byte[] line, int length)
    {
        Text += Full ? "" : Ascii(line, 0, length);
        return !Full;
    }

    public void Hear(byte[] buffer, int offset, int count) => Text += Ascii(buffer, offset, count);
}
