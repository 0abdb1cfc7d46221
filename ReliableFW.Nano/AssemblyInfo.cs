using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("NFUnitTest")]
[assembly: InternalsVisibleTo("Library.Tests")]
[assembly: InternalsVisibleTo("rfw")]
