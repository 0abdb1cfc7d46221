using ReliableFW.Nano;
using Rfw.Plants.Parts;

namespace Rfw.Generation;

/// <summary>Writes the C# for sensors that are not on the chip's converter.</summary>
internal static class SensorSource
{
    /// <summary>The line of a starting file that keeps it from being built as it is.</summary>
    public const string Unfinished = "#error Write Read, and then delete this line.";

    /// <summary>What Plant.cs needs beside its usual namespace.</summary>
    public static string Usings(ExternalSensors external) =>
        external.ByAddress.Any() ? "using System.Device.I2c;\n"
        : external is { Any: true, Bus: not null } ? "using nanoFramework.Hardware.Esp32;\n"
        : "";

    /// <summary>The method of Plant.cs that opens them, or nothing.</summary>
    public static string Opener(ExternalSensors external) =>
        !external.Any
            ? ""
            : "\n\n    private static void OpenSensors(ISensor[] sensors)\n    {\n"
                + string.Concat(Statements(external).Select(line => $"        {line}\n"))
                + "    }";

    public static string StartingFile(OwnSensor own, SensorSettings sensor) =>
        $$"""
            // This file is yours. rfw wrote it once, and builds it into the firmware as it finds it.
            using ReliableFW.Nano;

            namespace {{OwnSensor.Namespace}};

            // Reads the sensor {{CSharpText.Literal(sensor.Name)}}{{(sensor.Unit == null ? "" : $", in {CSharpText.Literal(sensor.Unit)}")}}.
            // If a measurement takes more than a few milliseconds, implement ITriggeredSensor instead: begin it in Trigger,
            // and return true from IsReady once it has ended.
            public sealed class {{own.Class}} : ISensor
            {
                // Open pins and buses here. The outputs are already at their fallback position.
                public {{own.Class}}()
                {
                }

                // Give a new measurement each time, without waiting. Return Clipped at the end of the sensor's range, and Failed
                // if there is no measurement: never an old value, and never 0 in its place.
                public ReadResult Read(out float value)
                {
            {{Unfinished}}
                    value = float.NaN;
                    return ReadResult.Failed;
                }
            }

            """;

    private static IEnumerable<string> Statements(ExternalSensors external)
    {
        if (external.Bus is var (sda, scl, speed))
        {
            if (external.ByAddress.Any())
            {
                yield return $"I2cBus bus = new I2cBus(sda: {sda}, scl: {scl}, I2cBusSpeed.{speed}, new Esp32Clock());";
            }
            else
            {
                yield return $"Configuration.SetPinFunction({sda}, DeviceFunction.I2C1_DATA);";
                yield return $"Configuration.SetPinFunction({scl}, DeviceFunction.I2C1_CLOCK);";
            }
        }

        foreach (IGrouping<int, (int Sensor, PartInput Input)> inputs in external.ByAddress)
        {
            (string driver, string part) = (inputs.First().Input.Driver, $"part{inputs.Key:X2}");
            yield return $"{driver} {part} = new {driver}(bus, address: 0x{inputs.Key:X2});";
            foreach ((int sensor, PartInput input) in inputs)
            {
                yield return $"sensors[{sensor}] = {driver}.Input({part}, {input.Arguments});";
            }
        }

        foreach ((int sensor, SensorPart? part) in external.Parts.Index())
        {
            if (part is OwnSensor own)
            {
                yield return $"sensors[{sensor}] = new {OwnSensor.Namespace}.{own.Class}();";
            }
        }
    }
}
