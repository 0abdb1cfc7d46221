using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("Firmware")]
[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("rfw")]
