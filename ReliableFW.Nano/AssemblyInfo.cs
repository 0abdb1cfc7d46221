using System.Runtime.CompilerServices;

// On the device the library is three assemblies, and each of them compiles this file.
[assembly: InternalsVisibleTo("ReliableFW.Nano")]
[assembly: InternalsVisibleTo("ReliableFW.Nano.Planning")]
[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("Library.Tests")]
[assembly: InternalsVisibleTo("rfw")]
[assembly: InternalsVisibleTo("DeviceBuild")]
