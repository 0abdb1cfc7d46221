namespace Rfw.Plants.Parts;

/// <summary>What reads a sensor that is not on the chip's own converter.</summary>
internal abstract record SensorPart;

/// <summary>A class that the user writes, in the namespace <see cref="Namespace"/>. It gives values in the sensor's unit.</summary>
/// <param name="Class">Its name, and that of its file.</param>
/// <param name="Pins">The GPIOs that it uses.</param>
internal sealed record OwnSensor(string Class, int[] Pins) : SensorPart
{
    public const string Namespace = "OwnSensors";
}

/// <summary>The pins and the speed of the I²C bus.</summary>
internal sealed record BusWiring(int Sda, int Scl, System.Device.I2c.I2cBusSpeed Speed);

/// <summary>A plant's sensors that are not on the chip's own converter, and what they need.</summary>
/// <param name="Parts">By sensor; null for the chip's converter. It may be empty.</param>
/// <param name="Bus">Null with no I²C bus.</param>
/// <param name="Packages">The NuGet packages that the user's own sensors need.</param>
internal sealed record ExternalSensors(IReadOnlyList<SensorPart?> Parts, BusWiring? Bus, DeviceBuild.Package[] Packages)
{
    public static readonly ExternalSensors None = new([], null, []);

    public bool Any => Parts.Any(part => part != null);

    /// <summary>The GPIOs that they take.</summary>
    public IEnumerable<int> Pins =>
        Parts.OfType<OwnSensor>().SelectMany(own => own.Pins).Concat(Bus == null ? [] : [Bus.Sda, Bus.Scl]);

    /// <summary>Each I²C part's inputs, with their sensors' indices, by its address.</summary>
    public IEnumerable<IGrouping<int, (int Sensor, PartInput Input)>> ByAddress =>
        from part in Parts.Index()
        where part.Item is PartInput
        let input = (PartInput)part.Item!
        group (part.Index, input) by input.Address;

    /// <summary>The longest that a part may take to convert all its inputs, which take turns.</summary>
    public int Milliseconds => ByAddress.Select(part => part.Sum(x => x.Input.Milliseconds)).DefaultIfEmpty().Max();

    public SensorPart? this[int sensor] => Parts.ElementAtOrDefault(sensor);
}
