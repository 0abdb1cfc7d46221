using System;

namespace ReliableFW.Nano.Esp32;

/// <summary>Refuses wiring that the chip or the runtime would get wrong, naming the setting.</summary>
internal static class WiringCheck
{
    public const int MostCalibrationPoints = 32;

    // The converter's nonlinearity, in counts, and what is left of it between the points of a finer table.
    private const int Nonlinearity = 12;
    private const int ResidualNonlinearity = 4;
    private const int FineTablePoints = 8;

    /// <summary>The converter's error that a table leaves, in counts.</summary>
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

    public static void Board(Settings settings, Wiring wiring)
    {
        Require(wiring.Chip is >= Chip.Esp32 and <= Chip.Esp32C3, null, "Chip", "is unknown");
        Require(wiring.Inputs.Length == settings.Inputs.Length, null, "Inputs", "must match the settings in number");
        Require(wiring.Sensors.Length == settings.Sensors.Length, null, "Sensors", "must match the settings in number");

        // At 151 Hz and below the ESP32's duty overflows, and above 300 kHz fewer than 8 bits are left.
        int lowest = wiring.Chip == Chip.Esp32 ? 152 : 20;
        Require(
            wiring.PwmFrequency >= lowest && wiring.PwmFrequency <= 300000,
            null,
            "PwmFrequency",
            "must be " + lowest + " to 300000 Hz on this chip"
        );
        int[] outputs = ChipFacts.OutputPins(wiring.Chip);
        if (wiring.HeartbeatPin != Wiring.NoPin)
        {
            Pin(wiring, wiring.HeartbeatPin, outputs, null, "HeartbeatPin");
        }

        if (wiring.Com2Tx == Wiring.NoPin && wiring.Com2Rx == Wiring.NoPin)
        {
            Require(wiring.Autostart, null, "Autostart", "must be on when there is no COM2 to send a start command");
            return;
        }

        Pin(wiring, wiring.Com2Tx, outputs, null, "Com2Tx");
        bool inputOnly = wiring.Chip == Chip.Esp32 && wiring.Com2Rx >= 34;
        Pin(wiring, wiring.Com2Rx, inputOnly ? ChipFacts.AdcPins(wiring.Chip) : outputs, null, "Com2Rx");
        Require(wiring.Com2Baud is >= 9600 and <= 921600, null, "Com2Baud", "must be 9600 to 921600");
    }

    public static void Input(InputSettings input, Wiring wiring, int index)
    {
        InputWiring output = wiring.Inputs[index];
        bool dac = output.Output == Output.Dac;
        Require(
            dac ? wiring.Chip == Chip.Esp32 : output.Output == Output.Pwm,
            input.Name,
            "Output",
            "must be PWM: only the original ESP32 has a DAC"
        );
        Pin(wiring, output.Pin, dac ? ChipFacts.DacPins(wiring.Chip) : ChipFacts.OutputPins(wiring.Chip), input.Name, "Pin");
        Require(
            dac || index < ChipFacts.PwmChannels(wiring.Chip),
            input.Name,
            "Pin",
            "needs more PWM channels than the chip has"
        );
        Require(IsWithin(output.DutyAtMin, 0, 1), input.Name, "DutyAtMin", "must be 0 to 1");
        Require(IsWithin(output.DutyAtMax, 0, 1), input.Name, "DutyAtMax", "must be 0 to 1");
        float step = new OutputScale(input, wiring, index).Step;
        Require(2 * step <= input.Probe, input.Name, "Probe", "must be at least two steps of the output");
        Require(
            input.Resolution == 0 || input.Resolution == step,
            input.Name,
            "Resolution",
            "comes from the output; leave it out"
        );
        float size = -input.Min < input.Max ? input.Max : -input.Min;
        Require(
            1e-6f * size <= step,
            input.Name,
            "Min",
            "is too far from 0 for float32 to tell the output's steps apart; shift the unit"
        );
    }

    public static void Sensor(SensorSettings sensor, Wiring wiring, int index)
    {
        SensorWiring input = wiring.Sensors[index];
        string name = sensor.Name;
        Pin(wiring, input.Pin, ChipFacts.AdcPins(wiring.Chip), name, "Pin");
        Table(input.Calibration, name);
        float[] table = input.Calibration;
        int highest = ChipFacts.HighestCounts(wiring.Chip);
        Require(
            IsWithin(input.ValidMin, ChipFacts.LowestCounts, highest)
                && IsWithin(input.ValidMax, input.ValidMin + 1, highest)
                && table[0] <= input.ValidMin
                && input.ValidMax <= table[table.Length - 2],
            name,
            "ValidCounts",
            "(the calibration's range by default) must lie within the calibration and within "
                + ChipFacts.LowestCounts
                + " to "
                + highest
        );

        float count = LargestCount(input);
        Require(count / 2 <= sensor.Noise, name, "Noise", "must be at least half a count of the converter");
        Require(
            0.999f * ErrorCounts(input) * count <= sensor.Tolerance,
            name,
            "Tolerance",
            "must cover the converter's nonlinearity, " + ErrorCounts(input) + " counts"
        );

        // A clipped reading can look safe, so each limit must be in plain view.
        float first = input.ToUnits(input.ValidMin),
            last = input.ToUnits(input.ValidMax),
            room = sensor.Tolerance + 6 * sensor.Noise;
        float low = (first < last ? first : last) + room,
            high = (first < last ? last : first) - room;
        const string InView = "must lie inside the valid range by the tolerance and six times the noise";
        Require(sensor.Min == SensorSettings.NoMin || IsWithin(sensor.Min, low, high), name, "Min", InView);
        Require(sensor.Max == SensorSettings.NoMax || IsWithin(sensor.Max, low, high), name, "Max", InView);
    }

    public static void Table(float[]? table, string name)
    {
        bool valid = table != null && table.Length % 2 == 0 && table.Length is >= 4 and <= 2 * MostCalibrationPoints;
        for (int at = 0; valid && at < table!.Length; at += 2)
        {
            valid =
                IsWithin(table[at], 0, 4095)
                && IsWithin(table[at + 1], -1e15f, 1e15f)
                && (
                    at == 0
                    || (
                        table[at - 2] < table[at]
                        && (table[1] < table[3] ? table[at - 1] < table[at + 1] : table[at + 1] < table[at - 1])
                    )
                );
        }

        Require(
            valid,
            name,
            "Calibration",
            "needs 2 to 32 points, with counts rising within 0 to 4095 and values that only rise or only fall"
        );
    }

    private static void Pin(Wiring wiring, int pin, int[] allowed, string? owner, string setting)
    {
        string choices = "";
        foreach (int choice in allowed)
        {
            choices += choice < 0 ? "" : " " + choice;
        }

        Require(
            ChipFacts.IndexOf(allowed, pin) >= 0,
            owner,
            setting,
            "must be one of this chip's safe pins for the job:" + choices
        );
        int uses = (wiring.HeartbeatPin == pin ? 1 : 0) + (wiring.Com2Tx == pin ? 1 : 0) + (wiring.Com2Rx == pin ? 1 : 0);
        foreach (InputWiring input in wiring.Inputs)
        {
            uses += input.Pin == pin ? 1 : 0;
        }

        foreach (SensorWiring sensor in wiring.Sensors)
        {
            uses += sensor.Pin == pin ? 1 : 0;
        }

        Require(uses == 1, owner, setting, "is GPIO " + pin + ", which is used twice");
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
