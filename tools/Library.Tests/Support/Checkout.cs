using Rfw.Plants;

namespace Tests;

/// <summary>The files of the checkout that the tests were built in.</summary>
internal static class Checkout
{
    public static string PathOf(string relative)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ReliableFW.Nano.sln")))
        {
            folder = folder.Parent;
        }

        return Path.Combine(folder.FullName, relative);
    }

    public static string PlantPath(string name) => PathOf($"hardware/plants/{name}.toml");

    public static string PlantText(string name) => File.ReadAllText(PlantPath(name));

    public static Plant Plant(string name) => PlantFile.Load(PlantPath(name));

    public static string OutsidePath(string name) => PathOf($"tools/Rfw.Tests/Outside/{name}.toml");

    public static Plant Outside(string name) => PlantFile.Load(OutsidePath(name));
}
