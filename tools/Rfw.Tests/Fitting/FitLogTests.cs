using System.Text;
using Rfw.Fitting;

namespace Tests;

/// <summary>Logs as spreadsheets and loggers save them.</summary>
public class FitLogTests : Scratch
{
    private const string Plant = """
        [[input]]
        name = "speed"
        unit = "rpm"
        min = 0
        max = 3000
        [[sensor]]
        name = "case_temp"
        unit = "°C"
        """;

    [Theory]
    [InlineData("speed,case_temp\n1200,-4.5")]
    [InlineData("Rig 3, Monday\r\n\r\nTime,Case Temp [°C],SPEED (rpm),\r\n10:00,-4.5,1200,\r\n,,,\r\n")]
    [InlineData("sep=;\nspeed;case_temp\n1.200;-4,5\n")]
    [InlineData("speed\tcase_temp\r1 200\t−4,5\r")]
    [InlineData("\"speed\", \"case_temp\", note\n\"1,200\", \"-4.5 °C\", \"two\nlines\"\n")]
    [InlineData("# speed case_temp\n  1.2e+03   -4.5\n# speed case_temp\n")]
    [InlineData("speed,case_temp\nspeed,case_temp\n1200,-4.5\n")]
    [InlineData("speed,case_temp (degC)\n1200,-4.5")]
    [InlineData("Speed_RPM,CaseTempC\n1200,-4.5")]
    [InlineData("speed,case_temp (°F)\n1200,23.9")]
    [InlineData("speed in Hz,case_temp/K\n20,268.65")]
    [InlineData("speed,case_temp\nkHz,[deg F]\n0.02,23.9\nspeed,case_temp\nkHz,[deg F]\n")]
    public void EachFormGivesTheSameRow(string text)
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            File.WriteAllText(In("log.csv"), text, encoding);
            PlantLog log = Open(In("log.csv"));
            LogRow row = Assert.Single(log.Rows());
            Assert.Equal((1200, -4.5), (Math.Round(row.Position[0], 9), Math.Round(row.Readings[0], 9)));
            Assert.Empty(log.LeftOut);
        }
    }

    [Theory]
    [InlineData("2,1200,-4.5\n3,1,2\n", "2", "3")]
    [InlineData("10:00;1200;-4,5\n10:01;1;2\n", "2", "3")]
    [InlineData("Time (s), Motor 3, Probe 2\n0,1200,-4.5\n1,1,2\n", "2", "3")]
    [InlineData("time,1,2\n0,1200,-4.5\n1,1,2\n", "1", "2")]
    [InlineData("102,101\n-4.5,1200\n2,1\n", "101", "102")]
    public void ANumberNamesAColumnUnlessItIsAHeading(string text, string speed, string temperature)
    {
        PlantLog log = Open(Write("log.csv", text), new() { ["speed"] = speed, ["case_temp"] = temperature });
        Assert.Equal([(1200, -4.5), (1, 2)], log.Rows().Select(row => (row.Position[0], row.Readings[0])));
    }

    [Theory]
    [InlineData("duty,Current_mA\n", "A", 0.25, "'current' is converted from mA to A.")]
    [InlineData("duty,current\n%,mA\n", "A", 0.25, "'current' is converted from mA to A.")]
    [InlineData("duty,Current_mA\n", "", 250, "'current' stays in mA")]
    public void MilliampsAreNotTakenForAmps(string header, string unit, double middle, string note)
    {
        string rows = string.Concat(Enumerable.Range(0, 26).Select(k => $"{4 * k},{(20 * k) + (k % 3) - 1}\n")),
            sensor = unit == "" ? "{name = 'current'}" : $"{{name = 'current', unit = '{unit}'}}",
            plant = Write("p.toml", $"input = [{{name = 'duty', min = 0, max = 100}}]\nsensor = [{sensor}]");
        string output = Succeeds("fit", Write("log.csv", header + rows), "--plant", plant);
        Assert.Contains(note, output);
        Assert.Equal(middle, new Rfw.Formulas.Formula(output.Split('"')[1], ["duty"]).At([50.0]), middle / 100);
    }

    [Fact]
    public void WhatIsLeftOutIsCountedAndPlaced()
    {
        PlantLog log = Open(Write("log.csv", "speed,case_temp\n1,2.5\n2,ERR\n3,\n9999,1\n,1\n4,2,5\n5,#N/A\n"));
        Assert.Equal([2.5, double.NaN, double.NaN, double.NaN], log.Rows().Select(row => row.Readings[0]));
        Assert.Collection(
            log.LeftOut,
            words => Assert.Matches("readings of case_temp .*: 2, first 'ERR' on line 3", words),
            words => Assert.Matches("speed is outside 0 to 3000: .* '9999' on line 5", words),
            words => Assert.Matches("speed is not a number: .* line 6", words),
            words => Assert.Matches("more cells than the header.* line 7", words)
        );
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("PK\u0003\u0004", "save the sheet as CSV")]
    [InlineData("rpm,case_temp\n1,2", "the headings are 'rpm', 'case_temp'. Rename one, or add --column \"speed=HEADING\"")]
    [InlineData("speed,case_temp,case_temp\n1,2,3", "columns 2 and 3")]
    [InlineData("speed,case_temp_mV\n1,2", "is in mV here and in °C")]
    [InlineData("speed,case_temp\nrpm,counts\n1,2", "is in counts here and in °C")]
    [InlineData("1,2\n3,4\n", "no headings, and 2 columns. Say which holds 'speed' with --column speed=NUMBER")]
    [InlineData("speed;case_temp\n1,200;20", ":2: '1,200' could hold a decimal mark or group thousands")]
    [InlineData("speed;case_temp\n1;2.5\n2;2,5", ":3: '2,5' has a decimal comma")]
    [InlineData("speed,case_temp\n1,\"2\n3,4\n5,6\n", ":2: a quotation mark is never closed")]
    [InlineData("speed,case_temp\n1,2\n", "A fit needs 11 usable rows, and it has 1.")]
    public void ADoubtfulLogIsRefusedWithItsCause(string text, string cause) =>
        IsRefused(cause, "fit", Write("log.csv", text), "--plant", Write("p.toml", Plant));

    [Fact]
    public void OptionsSettleADoubt()
    {
        string log = Write(
            "log.csv",
            "n;T (Grad)\n" + string.Concat(Enumerable.Range(0, 31).Select(k => $"{100 * k};{20 + k},{k % 2}01\n"))
        );
        string output = Succeeds(
            "fit",
            log,
            "--plant",
            Write("p.toml", Plant),
            "--column",
            "speed=n",
            "--column",
            "case_temp=T (Grad)",
            "--decimal",
            "comma"
        );
        Assert.Matches(@"simulate = ""35\.0\d* \+ (10|9\.99)", output);
    }

    [Fact]
    public void ALogOrARowPastItsLimitIsRefused()
    {
        string log = Write("log.csv", "speed,case_temp\n" + new string(',', 2 * CsvRecords.MaxRowCharacters));
        IsRefused("at most 100,000 characters", "fit", log, "--plant", Write("p.toml", Plant));
        using (FileStream file = File.OpenWrite(log))
        {
            file.SetLength(PlantLog.MaxBytes + 1);
        }

        IsRefused("may have 100 MB", "fit", log, "--plant", In("p.toml"));
    }

    private PlantLog Open(string path, Dictionary<string, string> headings = null) =>
        new(path, DraftPlant.Load(Write("p.toml", Plant)), headings ?? [], null);
}
