using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("rfw")]
