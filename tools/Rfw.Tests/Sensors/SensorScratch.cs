namespace Tests;

/// <summary>A test on a plant with one sensor of each kind that is not on the chip's converter.</summary>
public abstract class SensorScratch : Calibrating
{
    protected const string Ads = "part = \"ads1115\"\naddress = 0x49\nchannel = \"A0\"\nrange = 2.048\nscale = 100\noffset = -50";
    protected const string Ina = "part = \"ina226\"\nmeasure = \"amps\"\nshunt_ohms = 0.1";
    protected const string Own = "part = \"own\"\nvalid_range = [0, 100]";

    private const string Mixed = $"""
        name = "mixed"
        [objective]
        maximize = "heater + 0.2*fan"
        known_optimum = 88.1538
        [board]
        chip = "esp32"
        i2c_sda = 25
        i2c_scl = 26
        com2_tx = 21
        com2_rx = 22
        [timing]
        settle_ms = 500
        [[input]]
        name = "heater"
        min = 0
        max = 100
        start = 20
        probe = 8
        pin = 18
        [[input]]
        name = "fan"
        min = 0
        max = 100
        start = 20
        probe = 8
        pin = 19
        [[sensor]]
        name = "temperature"
        max = 70
        noise = 0.1
        simulate = "25 + 0.7*heater - 0.1*fan"
        {Ads}
        [[sensor]]
        name = "current"
        max = 0.6
        noise = 0.002
        simulate = "0.02 + 0.005*heater + 0.003*fan"
        {Ina}
        [[sensor]]
        name = "humidity"
        min = 20
        noise = 0.2
        simulate = "60 - 0.2*heater"
        {Own}

        """;

    /// <summary>Writes the plant, with each text of a pair replaced by the other.</summary>
    protected string Plant(params string[] edits)
    {
        string text = Mixed.ReplaceLineEndings("\n");
        foreach (string[] edit in edits.Chunk(2))
        {
            Assert.Contains(edit[0], text);
            text = text.Replace(edit[0], edit[1]);
        }

        return Write("plant.toml", text);
    }
}
