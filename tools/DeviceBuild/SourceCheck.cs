namespace DeviceBuild;

/// <summary>Compiles the device's code and applies the device rules, with no package but CoreLibrary.</summary>
internal static class SourceCheck
{
    // Declares what the project may use of System.Math, System.Text, System.IO.FileSystem and Runtime.Native. It is compiled against and never run.
    private const string Signatures = """
        namespace System
        {
            public static class Math
            {
                public static double Sqrt(double x) => throw null;
                public static double Exp(double x) => throw null;
                public static double Log(double x) => throw null;
                public static double Sin(double x) => throw null;
                public static double Cos(double x) => throw null;
                public static double Pow(double x, double y) => throw null;
            }
        }
        namespace System.Text
        {
            public abstract class Encoding
            {
                public static Encoding UTF8 => throw null;
                public virtual int GetBytes(string s, int charIndex, int charCount, byte[] bytes, int byteIndex) => throw null;
                public virtual string GetString(byte[] bytes, int index, int count) => throw null;
            }
        }
        namespace System.IO
        {
            public enum FileMode { Create = 2, Open = 3 }
            public enum FileAccess { Read = 1, Write = 2 }
            public static class File
            {
                public static bool Exists(string path) => throw null;
            }
            public class FileStream
            {
                public FileStream(string path, FileMode mode, FileAccess access) => throw null;
                public int Read(byte[] buffer, int offset, int count) => throw null;
                public void Write(byte[] buffer, int offset, int count) => throw null;
                public void Close() => throw null;
            }
        }
        namespace nanoFramework.Runtime.Native
        {
            public static class GC
            {
                public static uint Run(bool compactHeap) => throw null;
            }
        }
        """;

    /// <summary>The real mscorlib and a stand-in for the other class libraries.</summary>
    public static List<string> BaseReferences(PackageStore store, string folder)
    {
        store.Restore(Package.CoreLibrary);
        List<string> references = [.. store.Files([Package.CoreLibrary], ".dll")];
        references.Add(DeviceCompiler.Compile("ClassLibraries", [DeviceCompiler.Parse(Signatures)], references, folder));
        return references;
    }

    /// <summary>Returns the names of the assemblies that passed.</summary>
    public static string[] Run(PackageStore store, string? plant, string folder) =>
        Run(store, Repository.FirmwareFor(plant), folder);

    public static string[] Run(PackageStore store, DeviceProject firmware, string folder)
    {
        List<string> references = BaseReferences(store, folder);
        references.Add(DeviceCompiler.Compile(Repository.VirtualBoard, references, folder));
        DeviceProject[] projects = [.. firmware.WithDependencies];
        foreach (DeviceProject project in projects)
        {
            references.Add(DeviceCompiler.Compile(project, references, folder));
            DeviceRules.Require(references[^1], references);
        }

        return [.. projects.Select(project => project.Name)];
    }
}
