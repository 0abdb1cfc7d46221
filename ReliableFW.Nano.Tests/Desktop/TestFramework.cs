// Desktop only: MSTest's attributes and assertions answer to the names that the device's test files import.
global using Microsoft.VisualStudio.TestTools.UnitTesting;

[assembly: Parallelize]

namespace nanoFramework.TestFramework;
