using Rfw.Plants;
using Rfw.Plants.Parts;

namespace Tests;

public class SensorKeyTests : SensorScratch
{
    [Theory]
    [InlineData("i2c_scl = 26\n", "", "i2c_scl is missing")]
    [InlineData("i2c_sda = 25", "i2c_sda = 18", "plant.toml:7: [board] i2c_sda is GPIO 18, which is used twice; these are free: 4 13")]
    [InlineData("i2c_sda = 25", "i2c_sda = 34", "is not one of this chip's safe pins")]
    [InlineData("i2c_sda = 25", "i2c_sda = 25\ni2c_frequency = 400", "must be one of 100000, 400000 Hz")]
    [InlineData("0x49", "49", "must be 0x48 to 0x4B for this part, written with the 0x; it is 49, which is 0x31")]
    [InlineData("\"A0\"", "\"A1-A2\"", "channel must be one of \"A0\"")]
    [InlineData("range = 2.048", "range = 2", "range must be one of 6.144, 4.096")]
    [InlineData("range = 2.048", "range = 1.024", "an ADS1115 by a larger range")]
    [InlineData("range = 2.048", "pin = 34", "pin is for part = \"chip\", and this sensor's part is \"ads1115\"")]
    [InlineData("part = \"ads1115\"\n", "", "address is for part = \"ads1115\" or \"ina226\"")]
    [InlineData("scale = 100", "scale = 0", "scale is 0")]
    [InlineData("scale = 100", "calibration = [[0, 0], [2, 100]]", "takes the place of scale and offset")]
    [InlineData("scale = 100\noffset = -50", "calibration = [[100, 0], [2880, 110]]", "V come first, not counts")]
    [InlineData("shunt_ohms = 0.1", "", "shunt_ohms is missing")]
    [InlineData("shunt_ohms = 0.1", "shunt_ohms = 0.2", "an INA226 by a smaller shunt")]
    [InlineData("shunt_ohms = 0.1", "shunt_ohms = 0.1\naddress = 0x49", "two parts cannot share one")]
    [InlineData("\"amps\"", "\"watts\"", "supply is missing")]
    [InlineData(Own, Ads, "channel is that of 'temperature' on the ADS1115 at 0x49")]
    [InlineData(Own, "part = \"own\"", "valid_range is missing")]
    [InlineData(Own, Own + "\nclass = \"X(); //\"", "class must name a C# class")]
    [InlineData(Own, Own + "\npins = [25]", "pins is GPIO 25, which is used twice")]
    [InlineData("i2c_sda = 25", "i2c_sda = 25\npackages = [\"../x 1.0.0\"]", "each with its version")]
    public void ABadKeyIsNamedWithItsCause(string from, string to, string message) => IsRefused(message, "plan", Plant(from, to));

    [Theory]
    [InlineData("\"A0\"", "0")]
    [InlineData("\"A0\"", "\"ain0\"")]
    [InlineData("0x49", "73")]
    [InlineData("ads1115", "ADS-1115")]
    [InlineData("\"amps\"", "\"Current\"")]
    public void ASpellingChangesNothing(string from, string to) =>
        Assert.Equal(PlantFile.Load(Plant()).External.Parts.Take(2), PlantFile.Load(Plant(from, to)).External.Parts.Take(2));

    [Fact]
    public void TheToleranceCoversTheDataSheetsErrorAtTheLimit()
    {
        // At 70 the ADS1115 sees 1.2 V, and is off by 0.15% and 4 counts. The INA226 is off by 0.1%, its shunt's 1%, and 5 counts.
        var sensors = PlantFile.Load(Plant()).Settings.Sensors;
        Assert.Equal(100 * ((0.0015 * 1.2) + (4 * 62.5e-6)), sensors[0].Tolerance, 1e-3);
        Assert.Equal((0.011 * 0.6) + (5 * 25e-6), sensors[1].Tolerance, 1e-5);
        Assert.Contains("by its data sheet, an ADS1115 can be off by 0.205", Succeeds("check", Plant()));
    }

    [Fact]
    public void ASampleLastsForAllOfAPartsInputs()
    {
        string[] slow = ["range = 2.048", "rate = 8", Own, Ads.Replace("A0", "A1")];
        Assert.Equal(140 + 10, PlantFile.Load(Plant(slow)).Settings.SampleMilliseconds);
        IsRefused(
            "sample_ms is 100, but the ADS1115 at 0x49 needs 150 ms to convert 'temperature' and then 'humidity'",
            "plan",
            Plant([.. slow, "[timing]", "[timing]\nsample_ms = 100"])
        );
    }

    [Fact]
    public void TheGuidesExamplesMakeAPlant()
    {
        IEnumerable<string> examples = File.ReadAllText(Checkout.PathOf("docs/guides/sensors.md"))
            .Split("```toml")[1..]
            .Select(block => block.Split("```")[0]);
        string input = "input = [{ name = 'x', min = 0, max = 1, start = 0, probe = 0.1, pin = 18 }]";
        Plant plant = PlantFile.Parse("p", $"name = 'p'\nobjective.minimize = 'x'\n{input}\n{string.Concat(examples)}");
        Assert.Equal([typeof(Ads1115Input), typeof(Ina226Input), typeof(OwnSensor)], plant.External.Parts.Select(part => part.GetType()));
    }

    [Fact]
    public void AnOwnClassIsNamedAfterItsSensorInLettersAndDigits() =>
        Assert.Equal(
            "RoomAir2Sensor",
            ((OwnSensor)PlantFile.Load(Plant("\"humidity\"", "'room air/*\"2'")).External[2]).Class
        );
}
