using System.Text;
using ReliableFW.Nano.Esp32;
using Rfw.Calibration;
using Rfw.Plants;

namespace Tests;

/// <summary>Plant files as people type, paste and save them.</summary>
public class PastedFileTests : Scratch
{
    [Theory]
    [InlineData("ESP32", Chip.Esp32)]
    [InlineData("ESP32-S3", Chip.Esp32S3)]
    [InlineData("esp32c3", Chip.Esp32C3)]
    [InlineData("ESP32_C3", Chip.Esp32C3)]
    public void AChipIsTakenAsItIsPrinted(string word, Chip chip)
    {
        string board = $"[board]\nchip = '{word}'\n[[input]]\nname = 'x'\nmin = 0\nmax = 1\nstart = 0\nprobe = 0.1\npin = 4\noutput = 'PWM'";
        Assert.Equal(chip, PlantFile.Parse("p", $"name = 'p'\nobjective.minimize = 'x'\n{board}").Wiring.Chip);
    }

    [Fact]
    public void SoIsEveryOtherWordInAFileOrACommand()
    {
        string Run(string radius, string chip, string failure) =>
            Rfw("simulate", Edited("bench-rig", "name = ", $"radius = '{radius}'\nname = "), "--board", chip, "--inject", failure).Output;
        string expected = Run("self-normalised", "esp32", "minus-one@3");
        Assert.Contains("sensor-failed", expected);
        Assert.Equal(expected, Run("Self_Normalised", "ESP32", "MINUS-ONE@3"));
    }

    [Theory]
    [InlineData('\u00A0')]
    [InlineData('\u202F')]
    [InlineData('\u3000')]
    [InlineData('\u200B')]
    [InlineData('\uFEFF')]
    public void AnotherKindOfSpaceIsASpaceAndSurvivesAnEdit(char space)
    {
        string text = Checkout.PlantText("bench-rig").Replace(' ', space),
            file = Write("plant.toml", text);
        Assert.Equivalent(Checkout.Plant("bench-rig").Settings, PlantFile.Load(file).Settings, strict: true);
        new PlantDocument(file).Save(new Change(null, "sample_ms", 30));
        Assert.Equal(text.Replace($"sample_ms{space}={space}10", $"sample_ms{space}={space}30"), File.ReadAllText(file));
    }

    [Theory]
    [InlineData("", "plant.toml is empty")]
    [InlineData("\uFEFF \r\n", "plant.toml is empty")]
    [InlineData("# my plant\n", "plant.toml has only comments")]
    public void AnEmptyFileIsCalledThat(string text, string message) => IsRefused(message, "check", Write("plant.toml", text));

    // The second byte of 表 and of 能 is a backslash.
    [Theory]
    [InlineData("name = \"温度表\"")]
    [InlineData("name = \"能力\"")]
    [InlineData("name = \"ヒータ\"")]
    [InlineData("name\u3000= \"cutting\"")]
    public void ShiftJisIsNamedAsTheCause(string line)
    {
        IsRefused("plant.toml:4: ", "check", InShiftJis(line));
        IsRefused("not UTF-8; save the file as UTF-8", "check", InShiftJis(line));
    }

    [Fact]
    public void ShiftJisInACommentDoesNoHarmAndHidesNoOtherError()
    {
        Assert.Equal("cutting", PlantFile.Load(InShiftJis("name = \"cutting\" # 温度表")).Settings.Name);
        IsRefused("plant.toml:4: not valid TOML", "check", InShiftJis("name = cutting # 温度表"));
    }

    private string InShiftJis(string line)
    {
        Encoding shiftJis = CodePagesEncodingProvider.Instance.GetEncoding(932);
        File.WriteAllText(In("plant.toml"), Checkout.PlantText("cutting").Replace("name = \"cutting\"", line), shiftJis);
        return In("plant.toml");
    }
}
