using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Rfw.Building;
using Rfw.Plants;

namespace Rfw.Memory;

/// <summary>How much memory a plant's whole firmware takes, in bytes. It is worked out with no package and no nanoCLR.</summary>
/// <param name="Objects">The heap that the objects of the firmware and its drivers take.</param>
/// <param name="Tables">The heap that the runtime takes to load the image.</param>
/// <param name="Image">The size of the image.</param>
internal sealed partial record FirmwareSize(int Objects, int Tables, int Image)
{
    // The main thread, its call frames, and the objects that the class libraries of every image make for themselves.
    private const int Runtime = 3300;

    // The headers of the firmware's own assemblies, and four bytes for each type or member that one uses of another.
    private const int Links = 2100;

    // Measured on the images of several plants, against their source without comments and spaces.
    private const double ImageBytesPerCharacter = 0.5;

    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>All the heap that is in use after set-up.</summary>
    public int Heap => Runtime + Tables + Objects;

    public static FirmwareSize Of(Plant plant)
    {
        int objects = LiveObjects.BytesOf(plant);
        IReadOnlyDictionary<string, string> files =
            plant.Wiring == null ? FirmwareProject.SourceFor(plant) : FirmwareProject.Of(plant).Files;
        string code = Comment().Replace(string.Join('\n', Named(files, ".cs")), "");
        HashSet<string> carried = [.. Declaration().Matches(code).Select(found => found.Groups[1].Value)];
        IEnumerable<Type> types = LiveObjects.Firmware.SelectMany(part => part.GetTypes()).Where(type => carried.Contains(type.Name));
        ClassLibrary[] libraries =
        [
            .. Named(files, "packages.config")
                .SelectMany(list => XElement.Parse(list).Elements())
                .Select(package => (string)package.Attribute("id")!)
                .Distinct()
                .Select(ClassLibrary.Of),
        ];
        return new(
            objects + libraries.Sum(library => library.Objects),
            Links + types.Sum(TableBytes) + libraries.Sum(library => library.Tables),
            (int)(ImageBytesPerCharacter * code.Count(c => !char.IsWhiteSpace(c))) + libraries.Sum(library => library.Flash)
        );
    }

    private static IEnumerable<string> Named(IReadOnlyDictionary<string, string> files, string ending) =>
        files.Where(file => file.Key.EndsWith(ending, StringComparison.Ordinal)).Select(file => file.Value);

    // The entries that CLR_RT_Assembly::CreateInstance makes for a type, its methods and its fields. A method's includes a byte
    // for the debugger, which the stock runtimes have.
    private static int TableBytes(Type type) =>
        8
        + (3 * (type.GetMethods(Declared).Length + type.GetConstructors(Declared).Length))
        + type.GetFields(Declared).Where(field => !field.IsLiteral).Sum(field => 2 + (field.IsStatic ? LiveObjects.Block : 0));

    [GeneratedRegex(@"^ *//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"\b(?:class|struct|interface|enum|delegate \w+) (\w+)")]
    private static partial Regex Declaration();
}
