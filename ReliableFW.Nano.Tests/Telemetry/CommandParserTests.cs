using nanoFramework.TestFramework;
using ReliableFW.Nano.Telemetry;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class CommandParserTests
{
    private const string Words = "status start pause resume stop reset calibrate";

    [TestMethod]
    public void EveryCommandIsReadWithAnyLineEndAndCase()
    {
        CommandParser parser = new();
        string[] words = Words.Split(' ');
        for (int i = 0; i < words.Length; i++)
        {
            Assert.AreEqual(i, (int)Feed(parser, words[i] + "\n"));
            Assert.AreEqual(i, (int)Feed(parser, " " + words[i].ToUpper() + " \r\n"));
        }

        Assert.IsTrue(
            Feed(parser, "sample 1000  20\r") == Command.Sample && parser.SampleCount == 1000 && parser.SampleMilliseconds == 20
        );
    }

    [TestMethod]
    public void NearMissesAreNotCommands()
    {
        foreach (
            string line in "sta|starts|restart|start now|s tart|stop;|sample|sample 5|sample 0 5|sample 5 -1|sample 60001 5|sample 99999999999 5|sample 1 2 3| ".Split(
                '|'
            )
        )
        {
            Assert.IsTrue(Feed(new CommandParser(), line + "\n") == Command.Unknown, line);
        }
    }

    [TestMethod]
    public void AnOverlongLineIsOneErrorEvenIfItEndsInACommand()
    {
        CommandParser parser = new();
        Assert.IsTrue(Feed(parser, new string(' ', 500) + "start\n") == Command.TooLong);
        Assert.IsTrue(Feed(parser, "stop\n") == Command.Stop);
    }

    [TestMethod]
    public void APartialLineExpiresAndDoesNotSpoilTheNext()
    {
        CommandParser parser = new();
        Assert.IsTrue(Feed(parser, "start") == Command.None && parser.Expire(4999) == Command.None);
        Assert.IsTrue(parser.Expire(5000) == Command.Partial && parser.Expire(99999) == Command.None);
        Assert.IsTrue(Feed(parser, "stop\n") == Command.Stop);
    }

    /// <summary>Mutated commands and raw noise, against a reference that compares whole strings.</summary>
    [TestMethod]
    public void FuzzedLinesAreCommandsOnlyWhenTheyAreExactlyOne()
    {
        CommandParser parser = new();
        string[] words = Words.Split(' ');
        int accepted = 0;
        for (int trial = 0, random = 1; trial < 3000; trial++)
        {
            string word = words[trial % words.Length],
                seen = "";
            int length = trial % 5 == 0 ? trial % 45 + 1 : word.Length + trial % 3 - 1;
            for (int at = 0; at < length; at++)
            {
                random = ParkMiller.Next(random);
                int value =
                    random % 8 == 0 || trial % 5 == 0 ? random >> 8 & 255
                    : at < word.Length ? word[at]
                    : ' ';
                value = value is '\r' or '\n' ? 0 : value;
                seen += value is >= ' ' and < 127 ? "" + (char)value : "?";
                Assert.IsTrue(parser.Feed((byte)value, 0) == Command.None);
            }

            int expected = length > CommandParser.MaxLength ? (int)Command.TooLong : (int)Command.Unknown;
            for (int i = 0; i < words.Length; i++)
            {
                expected = seen.ToLower().Trim() == words[i] ? i : expected;
            }

            accepted += expected < words.Length ? 1 : 0;
            Assert.AreEqual(expected, (int)parser.Feed((byte)'\n', 0));
        }

        Assert.IsTrue(accepted is > 300 and < 2000);
    }

    private static Command Feed(CommandParser parser, string text)
    {
        Command result = Command.None;
        foreach (char c in text.ToCharArray())
        {
            Command command = parser.Feed((byte)c, 0);
            Assert.IsTrue(command == Command.None || result == Command.None);
            result = command == Command.None ? result : command;
        }

        return result;
    }
}
