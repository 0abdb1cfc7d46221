using ReliableFW.Nano;

namespace Tests;

/// <summary>Ways to get a curvature for each input wrong. They leave a single number alone.</summary>
public static class Understatements
{
    public static TheoryData<string> Names => ["rotated", "shrunk"];

    internal static Action<SensorSettings> Of(string name) =>
        sensor =>
            sensor.Curvatures =
                sensor.Curvatures is not { } list ? null
                : name == "rotated" ? [.. list[1..], list[0]]
                : [.. list.Select(entry => entry / 10)];
}
