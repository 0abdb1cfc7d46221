namespace ReliableFW.Nano.Esp32;

/// <summary>The supported chips.</summary>
public enum Chip
{
    /// <summary>The original ESP32, the only one with a DAC.</summary>
    Esp32,

    /// <summary>The ESP32-S3.</summary>
    Esp32S3,

    /// <summary>The ESP32-C3.</summary>
    Esp32C3,
}
