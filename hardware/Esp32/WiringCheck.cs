using System;

namespace ReliableFW.Nano.Esp32;

/// <summary>Refuses wiring that the chip or the runtime would get wrong, naming the setting, its value and a remedy.</summary>
internal static class WiringCheck
{
    public const int MostCalibrationPoints = 32;

    // Float32 holds every whole number up to here.
    private const int MostExternalCounts = 1 << 24;

    // How far one part departs from its chip's curve, in counts, and what is left of that between the points of a finer table.
    private const int Nonlinearity = 12;
    private const int ResidualNonlinearity = 4;
    private const int FineTablePoints = 8;

    /// <summary>The error that a table leaves, in counts, where the chip's curve is straight. <see cref="LeastTolerance"/> adds its bend.</summary>
    public static int ErrorCounts(SensorWiring sensor)
    {
        float[] table = sensor.Calibration;
        bool fine = table.Length >= 2 * FineTablePoints;
        for (int at = 2; at < table.Length; at += 2)
        {
            fine &= table[at] - table[at - 2] <= 512;
        }

        return fine ? ResidualNonlinearity : Nonlinearity;
    }

    /// <summary>The most that one count can mean, in the sensor's unit.</summary>
    public static float LargestCount(SensorWiring sensor)
    {
        float[] table = sensor.Calibration;
        float largest = 0;
        for (int at = 2; at < table.Length; at += 2)
        {
            float slope = (table[at + 1] - table[at - 1]) / (table[at] - table[at - 2]);
            largest =
                largest < slope ? slope
                : largest < -slope ? -slope
                : largest;
        }

        return largest;
    }

    /// <summary>Noise must blur the converter's counts, or readings repeat; a resolution of a count or more allows for that.</summary>
    public static float LeastNoise(SensorSettings sensor, float count) => 0.999f * count <= sensor.Resolution ? 0 : count / 2;

    /// <summary>The most that noise and rounding take one reading from the true value.</summary>
    public static float Scatter(SensorSettings sensor) => 6 * sensor.Noise + sensor.Resolution / 2;

    public static void Board(Settings settings, Wiring wiring)
    {
        Require(wiring.Chip is >= Chip.Esp32 and <= Chip.Esp32C3, null, "Chip", "is unknown");
        Count(wiring.Inputs.Length, settings.Inputs.Length, "Inputs");
        Count(wiring.Sensors.Length, settings.Sensors.Length, "Sensors");

        // At 151 Hz and below the ESP32's duty overflows, and above 300 kHz fewer than 8 bits are left.
        int lowest = wiring.Chip == Chip.Esp32 ? 152 : 20;
        Require(
            wiring.PwmFrequency >= lowest && wiring.PwmFrequency <= 300000,
            null,
            "PwmFrequency",
            "must be " + lowest + " to 300000 Hz on this chip, not " + wiring.PwmFrequency
        );
        int[] outputs = ChipFacts.OutputPins(wiring.Chip);
        if (wiring.HeartbeatPin != Wiring.NoPin)
        {
            Pin(wiring, wiring.HeartbeatPin, outputs, null, "HeartbeatPin");
        }

        if (wiring.Com2Tx == Wiring.NoPin && wiring.Com2Rx == Wiring.NoPin)
        {
            Require(
                wiring.Autostart,
                null,
                "Autostart",
                "must be on when there is no COM2 to send a start command; turn it on, or give COM2 two pins"
            );
            return;
        }

        Pin(wiring, wiring.Com2Tx, outputs, null, "Com2Tx");
        bool inputOnly = wiring.Chip == Chip.Esp32 && wiring.Com2Rx >= 34;
        Pin(wiring, wiring.Com2Rx, inputOnly ? ChipFacts.AdcPins(wiring.Chip) : outputs, null, "Com2Rx");
        Require(wiring.Com2Baud is >= 9600 and <= 921600, null, "Com2Baud", "must be 9600 to 921600, not " + wiring.Com2Baud);
    }

    public static void Input(Settings settings, Wiring wiring, int index)
    {
        InputSettings input = settings.Inputs[index];
        InputWiring output = wiring.Inputs[index];
        string name = input.Name;
        bool dac = output.Output == Output.Dac;
        Require(
            dac ? wiring.Chip == Chip.Esp32 : output.Output == Output.Pwm,
            name,
            "Output",
            "must be PWM: only the original ESP32 has a DAC"
        );
        Pin(wiring, output.Pin, dac ? ChipFacts.DacPins(wiring.Chip) : ChipFacts.OutputPins(wiring.Chip), name, "Pin");
        int channels = ChipFacts.PwmChannels(wiring.Chip);
        Require(
            dac || wiring.PwmChannelOf(index) < channels,
            name,
            "Pin",
            "would be PWM output "
                + (wiring.PwmChannelOf(index) + 1)
                + ", and this chip has "
                + channels
                + "; drop an input, or use a larger chip"
        );
        Require(
            IsWithin(output.DutyAtMin, 0, 1),
            name,
            "DutyAtMin",
            "must be a share from 0 to 1, not " + Figures.Of(output.DutyAtMin)
        );
        Require(
            IsWithin(output.DutyAtMax, 0, 1),
            name,
            "DutyAtMax",
            "must be a share from 0 to 1, not " + Figures.Of(output.DutyAtMax)
        );
        OutputScale scale = new(input, wiring, index);
        if (input.Min < input.Max)
        {
            Steps(input, scale, dac, settings.Limits.Length > 0);
            return;
        }

        // With no range, nothing else says which duty the position stands for.
        Require(
            scale.Levels == 0,
            name,
            "DutyAtMin",
            "is "
                + Figures.Of(output.DutyAtMin)
                + " and the duty at max is "
                + Figures.Of(output.DutyAtMax)
                + ", but the input is held at "
                + Figures.Of(input.Min)
                + "; set both to the duty that holds it there"
        );
    }

    /// <summary>Also cuts the valid range to what the chip reads truly.</summary>
    public static void Sensor(SensorSettings sensor, Wiring wiring, int index)
    {
        SensorWiring input = wiring.Sensors[index];
        string name = sensor.Name;
        if (!wiring.IsExternal(index))
        {
            Pin(wiring, input.Pin, ChipFacts.AdcPins(wiring.Chip), name, "Pin");
            Table(input.Calibration, name);
            CutValidRange(input, ChipFacts.HighestCounts(wiring.Chip), name);
        }
        else if (input.Calibration.Length != 0)
        {
            Table(input.Calibration, name, MostExternalCounts);
        }

        float count = LargestCount(input);
        Require(
            LeastNoise(sensor, count) <= sensor.Noise,
            name,
            "Noise",
            "is "
                + Figures.Of(sensor.Noise)
                + ", under half a count of the converter; raise it to "
                + Figures.AtLeast(count / 2)
                + ", amplify the signal or, if the readings really repeat, declare a resolution of "
                + Figures.AtLeast(count)
        );

        // A clipped reading is a fault, so each limit must be in plain view.
        float first = input.ToUnits(input.ValidMin),
            last = input.ToUnits(input.ValidMax),
            room = ErrorCounts(input) * count + Scatter(sensor);
        float low = (first < last ? first : last) + room,
            high = (first < last ? last : first) - room;
        string inView =
            ", but the converter reads "
            + Figures.Of(first)
            + " to "
            + Figures.Of(last)
            + ", and a limit must lie "
            + Figures.AtLeast(room)
            + " inside that, for its error"
            + (sensor.Resolution == 0 ? "" : ", half a step")
            + " and six times the noise; "
            + (low < high ? "move the limit to between " + Figures.Of(low) + " and " + Figures.Of(high) : "lower the noise")
            + (
                input.Pin != Wiring.NoPin
                    ? ", or calibrate a wider range"
                    : ", or let the part read more: an INA226 by a smaller shunt, an ADS1115 by a larger range, or any by a wider table"
            );
        Require(
            sensor.Min == SensorSettings.NoMin || IsWithin(sensor.Min, low, high),
            name,
            "Min",
            "is " + Figures.Of(sensor.Min) + inView
        );
        Require(
            sensor.Max == SensorSettings.NoMax || IsWithin(sensor.Max, low, high),
            name,
            "Max",
            "is " + Figures.Of(sensor.Max) + inView
        );
    }

    public static void Table(float[]? table, string name, int mostCounts = 4095)
    {
        int numbers = table == null ? 0 : table.Length;
        Require(
            numbers % 2 == 0 && numbers is >= 4 and <= 2 * MostCalibrationPoints,
            name,
            "Calibration",
            "needs 2 to 32 points, each of counts and a value, and has " + Figures.Of(numbers / 2f)
        );
        for (int at = 0; at < numbers; at += 2)
        {
            string? rule =
                !IsWithin(table![at], 0, mostCounts) ? "counts come first, and are 0 to " + mostCounts
                : !IsWithin(table[at + 1], -1e15f, 1e15f) ? "a value must be within 1e15 of 0"
                : at == 0 ? null
                : table[at] <= table[at - 2] ? "counts must rise, so sort the points and drop repeats"
                : (table[1] < table[3] ? table[at - 1] < table[at + 1] : table[at + 1] < table[at - 1]) ? null
                : "values must only rise or only fall, so measure it again or drop it";
            if (rule != null)
            {
                Require(
                    false,
                    name,
                    "Calibration",
                    "has ["
                        + Figures.Of(table[at])
                        + ", "
                        + Figures.Of(table[at + 1])
                        + "] as point "
                        + (at / 2 + 1)
                        + ": "
                        + rule
                );
            }
        }
    }

    private static void Steps(InputSettings input, OutputScale scale, bool dac, bool hasKnownLimits)
    {
        string name = input.Name,
            finer =
                ", or get more than "
                + scale.Levels
                + " levels from a wider span of duties or "
                + (dac ? "PWM" : "a lower PWM frequency"),
            level = ", under one level of the output; raise it to " + Figures.AtLeast(scale.Step) + finer;
        Require(
            scale.Levels > 0,
            name,
            "DutyAtMax",
            "gives level " + scale.LevelAtMax + ", as the duty at min does; set the two apart"
        );
        Require(scale.Step <= input.Probe, name, "Probe", "is " + Figures.Of(input.Probe) + level);
        Require(
            input.Resolution == 0 || scale.Step <= 1.000001f * input.Resolution,
            name,
            "Resolution",
            "is " + Figures.Of(input.Resolution) + level
        );
        float size = -input.Min < input.Max ? input.Max : -input.Min;
        Require(
            1e-6f * size <= scale.Step,
            name,
            "Min",
            "is "
                + Figures.Of(input.Min)
                + ", too far from 0 for float32 to tell levels of "
                + Figures.Of(scale.Step)
                + " apart; count the input from its min"
        );

        // A sensor's tolerance can cover the distance to the nearest level, but a known limit is judged on the position alone.
        if (hasKnownLimits && !scale.StepsAreLevels)
        {
            Require(
                false,
                name,
                "DutyAtMax",
                "leaves steps of "
                    + Figures.Of(input.Resolution)
                    + " between the output's levels, which are "
                    + Figures.Of(scale.Step)
                    + " apart, and a known limit needs the exact position; set it to "
                    + Figures.Of(scale.EvenDutyAtMax(input.Resolution))
            );
        }
    }

    private static void CutValidRange(SensorWiring input, int highest, string name)
    {
        float first = input.Calibration[0],
            last = input.Calibration[input.Calibration.Length - 2];
        string table = Figures.Of(first) + " to " + Figures.Of(last) + " counts",
            valid = Figures.Of(input.ValidMin) + " to " + Figures.Of(input.ValidMax),
            chip =
                ", and this chip reads truly only from "
                + ChipFacts.LowestCounts
                + " to "
                + highest
                + "; measure points in that range";
        Require(first + 1 <= highest && ChipFacts.LowestCounts + 1 <= last, name, "Calibration", "spans " + table + chip);
        Require(
            IsWithin(input.ValidMin, first, last) && IsWithin(input.ValidMax, input.ValidMin + 1, last),
            name,
            "ValidCounts",
            "is " + valid + ", and must rise within the calibration's " + table + "; narrow it, or leave it out"
        );
        Require(
            input.ValidMin + 1 <= highest && ChipFacts.LowestCounts + 1 <= input.ValidMax,
            name,
            "ValidCounts",
            "is " + valid + chip
        );
        input.ValidMin = input.ValidMin < ChipFacts.LowestCounts ? ChipFacts.LowestCounts : input.ValidMin;
        input.ValidMax = highest < input.ValidMax ? highest : input.ValidMax;
    }

    private static void Count(int wired, int declared, string setting) =>
        Require(wired == declared, null, setting, "has " + wired + " entries; give it one for each of the settings' " + declared);

    public static void Pin(Wiring wiring, int pin, int[] allowed, string? owner, string setting)
    {
        string choices = "",
            free = "";
        foreach (int choice in allowed)
        {
            choices += choice < 0 ? "" : " " + choice;
            free += choice < 0 || Uses(wiring, choice) > 0 ? "" : " " + choice;
        }

        Require(
            ChipFacts.IndexOf(allowed, pin) >= 0,
            owner,
            setting,
            "must be one of this chip's safe pins for the job:"
                + choices
                + (pin == Wiring.NoPin ? "; it is not set" : "; it is " + pin)
        );
        Require(
            Uses(wiring, pin) == 1,
            owner,
            setting,
            "is GPIO " + pin + ", which is used twice; " + (free.Length == 0 ? "move its other use" : "these are free:" + free)
        );
    }

    private static int Uses(Wiring wiring, int pin)
    {
        int uses = (wiring.HeartbeatPin == pin ? 1 : 0) + (wiring.Com2Tx == pin ? 1 : 0) + (wiring.Com2Rx == pin ? 1 : 0);
        foreach (InputWiring input in wiring.Inputs)
        {
            uses += input.Pin == pin ? 1 : 0;
        }

        foreach (SensorWiring sensor in wiring.Sensors)
        {
            uses += sensor.Pin == pin ? 1 : 0;
        }

        return uses;
    }

    private static bool IsWithin(float x, float low, float high) => x - x == 0 && low <= x && x <= high;

    private static void Require(bool condition, string? owner, string setting, string rule)
    {
        if (!condition)
        {
            string name = owner == null ? setting : owner + "." + setting;
            throw new ArgumentException(name + " " + rule, name);
        }
    }
}
