using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;
using ReliableFW.Nano;
using Rfw.Commands;

namespace Tests;

/// <summary>
/// On nanoCLR a float division by zero throws, and on the desktop it does not. So these runs use a copy of the library in which
/// every division checks its divisor. They reach far more cases than the device's own tests have time for.
/// </summary>
public class DivisionTests
{
    private static readonly Lazy<Assembly> Tool = new(() => new StrictContext().LoadFromAssemblyPath(typeof(Cli).Assembly.Location));

    [Theory]
    [InlineData("campaign --runs 60")]
    [InlineData("campaign --curved --runs 70")]
    [InlineData("campaign --measured --runs 100")]
    [InlineData("campaign --drifting --runs 6")]
    [InlineData("simulate tools/Rfw.Tests/Cases/no-sensor.toml")]
    [InlineData("simulate tools/Rfw.Tests/Outside/miner-overclock.toml")]
    [InlineData("simulate tools/Rfw.Tests/Outside/duty-dead-zone.toml")]
    [InlineData("simulate hardware/plants/tclab-as-sold.toml")]
    [InlineData("simulate hardware/plants/bench-rig.toml --board esp32 --hours 0.19 --power-cuts 0.015")]
    [InlineData("simulate hardware/plants/two-heaters.toml --board esp32 --hours 1 --power-cuts 0.5")]
    public void TheLibraryNeverDividesByZero(string command)
    {
        string[] args = [.. command.Split(' ').Select(word => word.Contains('/') ? Checkout.PathOf(word) : word)];
        StringWriter output = new();
        object code = Tool.Value.GetType(typeof(Cli).FullName).GetMethod(nameof(Cli.Run)).Invoke(null, [args, output, output]);
        Assert.True(code is 0, output.ToString());
    }

    private sealed class StrictContext : AssemblyLoadContext
    {
        protected override Assembly Load(AssemblyName name)
        {
            if (name.Name == typeof(Optimizer).Assembly.GetName().Name)
            {
                return LoadFromStream(Instrumented());
            }

            // Whatever uses the library must see this copy of it.
            Assembly usual = Default.LoadFromAssemblyName(name);
            bool user = usual.GetReferencedAssemblies().Any(used => used.Name == typeof(Optimizer).Assembly.GetName().Name);
            return user ? LoadFromAssemblyPath(usual.Location) : usual;
        }

        private static MemoryStream Instrumented()
        {
            using ModuleDefinition module = ModuleDefinition.ReadModule(typeof(Optimizer).Assembly.Location);
            MethodReference check = module.ImportReference(typeof(Divisor).GetMethod(nameof(Divisor.Check)));
            foreach (MethodDefinition method in module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody))
            {
                method.Body.SimplifyMacros();
                ILProcessor code = method.Body.GetILProcessor();
                foreach (Instruction division in method.Body.Instructions.Where(step => step.OpCode == OpCodes.Div).ToArray())
                {
                    // A branch may lead to the division, so that instruction itself becomes the first of the check.
                    division.OpCode = OpCodes.Dup;
                    code.InsertAfter(division, code.Create(OpCodes.Div));
                    code.InsertAfter(division, code.Create(OpCodes.Call, check));
                    code.InsertAfter(division, code.Create(OpCodes.Conv_R8));
                }
            }

            MemoryStream image = new();
            module.Write(image);
            image.Position = 0;
            return image;
        }
    }
}

/// <summary>What the checked copy of the library calls before each division.</summary>
public static class Divisor
{
    public static void Check(double divisor)
    {
        if (divisor == 0)
        {
            throw new DivideByZeroException();
        }
    }
}
