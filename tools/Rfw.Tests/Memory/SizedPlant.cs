namespace Tests;

/// <summary>Plant files of any size, for weighing.</summary>
internal static class SizedPlant
{
    public const string Everything = "com2_tx = 47\ncom2_rx = 48\nheartbeat_pin = 42\n";

    private static readonly int[] OutputPins = [11, 12, 13, 14, 15, 16, 17, 18];
    private static readonly int[] SensorPins = [1, 2, 4, 5, 6, 7, 8, 9, 10];

    /// <summary>On an ESP32-S3, which has the most pins.</summary>
    /// <param name="inputs">How many inputs.</param>
    /// <param name="parts">A letter for each sensor: p on a pin, a on an ADS1115, i on an INA226.</param>
    /// <param name="declared">More keys for every sensor.</param>
    /// <param name="board">More keys for [board].</param>
    public static string Text(int inputs, string parts, string declared = "", string board = Everything) =>
        $"""
            name = "sized"
            recoveries = 3
            [objective]
            minimize = "{string.Join(" + ", Enumerable.Range(0, inputs).Select(j => $"(u{j} - 0.7)^2"))}"
            [board]
            chip = "esp32-s3"
            autostart = true
            usb_console = true
            {(parts.All(part => part == 'p') ? "" : "i2c_sda = 21\ni2c_scl = 38")}
            {board}
            {string.Concat(OutputPins[..inputs].Select(Input))}
            {string.Concat(parts.Select((part, i) => Sensor(part, i, declared)))}
            """;

    private static string Input(int pin, int j) =>
        $"[[input]]\nname = \"u{j}\"\nmin = 0\nmax = 1\nstart = 0.2\nprobe = 0.08\npin = {pin}\n";

    private static string Sensor(char part, int i, string declared) =>
        $"[[sensor]]\nname = \"s{i}\"\nunit = \"V\"\nmax = 1.2\nnoise = 0.004\ntolerance = 0.05\n{declared}\n"
        + part switch
        {
            'a' => $"part = \"ads1115\"\nchannel = {i}\nrange = 2.048\n",
            'i' => "part = \"ina226\"\nmeasure = \"voltage\"\n",
            _ => $"pin = {SensorPins[i]}\ncalibration = [[72, 0.2], [2867, 2.45]]\n",
        };
}
