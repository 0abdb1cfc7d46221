namespace Rfw.Memory;

/// <summary>What one of nanoFramework's packages costs an image, at the version that the firmware pins.</summary>
/// <param name="Tables">The bytes of heap that the runtime takes to load it.</param>
/// <param name="Flash">The size of its .pe file.</param>
/// <param name="Objects">The heap that its own objects take, if an image can be without them.</param>
internal sealed record ClassLibrary(int Tables, int Flash, int Objects = 0)
{
    // For a package that a plant file adds for the user's own sensors.
    private static readonly ClassLibrary Typical = new(900, 7000);

    private static readonly Dictionary<string, ClassLibrary> Known = new(StringComparer.OrdinalIgnoreCase)
    {
        ["nanoFramework.CoreLibrary"] = new(4056, 32536),
        ["nanoFramework.Hardware.Esp32"] = new(1548, 12168),
        ["nanoFramework.Runtime.Events"] = new(600, 3408),
        ["nanoFramework.Runtime.Native"] = new(420, 1620),
        ["nanoFramework.System.Device.Adc"] = new(360, 1812),
        ["nanoFramework.System.Device.Dac"] = new(408, 2368),
        ["nanoFramework.System.Device.Gpio"] = new(816, 5860, Objects: 250),
        ["nanoFramework.System.Device.I2c"] = new(348, 1756, Objects: 200),
        ["nanoFramework.System.Device.Pwm"] = new(264, 1260),
        ["nanoFramework.System.IO.FileSystem"] = new(1944, 16680),
        ["nanoFramework.System.IO.Ports"] = new(840, 5640, Objects: 600),
        ["nanoFramework.System.IO.Streams"] = new(888, 7104),
        ["nanoFramework.System.Math"] = new(288, 1076),
        ["nanoFramework.System.Text"] = new(636, 5412),
    };

    public static ClassLibrary Of(string package) => Known.GetValueOrDefault(package, Typical);
}
