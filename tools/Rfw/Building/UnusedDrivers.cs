using System.Xml.Linq;
using ReliableFW.Nano.Esp32;
using Rfw.Plants;

namespace Rfw.Building;

/// <summary>Takes the drivers that a wiring does not use out of a firmware project, with their packages, which cost heap when loaded.</summary>
internal static class UnusedDrivers
{
    private const string Adapters = "hardware/Esp32/";
    private const string StandIns = "hardware/LeftOut/";

    /// <param name="files">The project's files, by path.</param>
    /// <param name="plant">One that is not wired yet keeps all but the DAC.</param>
    public static void Remove(SortedDictionary<string, string> files, Plant plant)
    {
        Wiring? wiring = plant.Wiring;
        ChooseAdapters(files, dac: wiring != null && wiring.Inputs.Any(input => input.Output == Output.Dac));
        if (wiring != null && wiring.Sensors.All(sensor => sensor.Pin == Wiring.NoPin))
        {
            LeaveOut(files, Adapters + "AdcSensor.cs", "nanoFramework.System.Device.Adc");
        }

        if (wiring?.HeartbeatPin == Wiring.NoPin)
        {
            LeaveOut(files, Adapters + "HeartbeatPin.cs", "nanoFramework.System.Device.Gpio");
        }

        if (wiring?.Com2Tx == Wiring.NoPin)
        {
            LeaveOut(files, "hardware/Firmware/Com2Port.cs", "nanoFramework.System.IO.Ports");
        }

        if (!plant.KeepsRecord)
        {
            LeaveOut(files, "hardware/Firmware/FileStore.cs", "nanoFramework.System.IO.FileSystem");
        }

        RemoveFolder(files, StandIns);
    }

    // The adapters have a project of their own without the DAC, since the S3's and C3's runtimes have no such assembly.
    private static void ChooseAdapters(SortedDictionary<string, string> files, bool dac)
    {
        if (dac)
        {
            RemoveFolder(files, Adapters + "NoDac/");
            return;
        }

        files.Remove(Adapters + "DacActuator.cs");
        files.Remove(Adapters + "ReliableFW.Nano.Esp32.nfproj");
        files.Remove(Adapters + "packages.config");
        files[FirmwareProject.Program] = files[FirmwareProject.Program]
            .Replace("ReliableFW.Nano.Esp32.nfproj", @"NoDac\ReliableFW.Nano.Esp32.NoDac.nfproj");
        RemovePackage(files, "nanoFramework.System.Device.Dac");
    }

    // The driver's namesake among the stand-ins takes its place.
    private static void LeaveOut(SortedDictionary<string, string> files, string driver, string package)
    {
        files[driver] = files[StandIns + Path.GetFileName(driver)];
        RemovePackage(files, package);
    }

    private static void RemovePackage(SortedDictionary<string, string> files, string package)
    {
        foreach ((string path, string text) in files.Where(file => Path.GetExtension(file.Key) is ".nfproj" or ".config").ToList())
        {
            if (text.Contains(package))
            {
                var document = XDocument.Parse(text);
                document
                    .Descendants()
                    .Where(item => item.Name.LocalName is "Reference" or "package" && item.ToString().Contains(package))
                    .Remove();
                files[path] = $"{document.Declaration}\n{document}\n";
            }
        }
    }

    private static void RemoveFolder(SortedDictionary<string, string> files, string folder) =>
        files.Keys.Where(path => path.StartsWith(folder, StringComparison.Ordinal)).ToList().ForEach(path => files.Remove(path));
}
