using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace DeviceBuild;

/// <summary>Builds the benchmark over a library that counts its own IL instructions, since nanoCLR offers no such count.</summary>
internal static class CountedLibrary
{
    private const string Counter = "Benchmark.Instructions";

    /// <summary>Returns the .pe files, as <see cref="PeBuilder.Build"/> does.</summary>
    public static string[] BuildBenchmark(PackageStore store, string folder)
    {
        DeviceProject benchmark = WithCounter(Repository.Benchmark);
        string first = Path.Combine(folder, benchmark.WithDependencies.First().Name + ".dll");
        return PeBuilder.Build(benchmark, store, folder, applyRules: false, rewrite: Rewrite);

        void Rewrite(string assembly)
        {
            if (Path.GetFileNameWithoutExtension(assembly) != benchmark.Name)
            {
                Instrument(assembly, first, store.Files(benchmark.AllPackages, ".dll"));
            }
        }
    }

    /// <summary>Puts a call to the counter at the head of each basic block, with the length of that block.</summary>
    private static void Instrument(MethodBody body, MethodReference add)
    {
        body.SimplifyMacros();
        ILProcessor code = body.GetILProcessor();
        Instruction[] steps = [.. body.Instructions];
        HashSet<Instruction> heads = [steps[0], .. steps.SelectMany(HeadsAfter)];
        foreach (Instruction head in heads)
        {
            int length = 1 + steps.Skip(Array.IndexOf(steps, head) + 1).TakeWhile(step => !heads.Contains(step)).Count();

            // Branches lead to the head, so that instruction itself becomes the first of the call.
            Instruction moved = code.Create(OpCodes.Nop);
            (moved.OpCode, moved.Operand, head.OpCode, head.Operand) = (head.OpCode, head.Operand, OpCodes.Ldc_I4, length);
            code.InsertAfter(head, moved);
            code.InsertAfter(head, code.Create(OpCodes.Call, add));
        }

        body.OptimizeMacros();
    }

    private static IEnumerable<Instruction> HeadsAfter(Instruction step)
    {
        Instruction[] targets = step.Operand as Instruction[] ?? (step.Operand is Instruction target ? [target] : []);
        bool ends =
            step.OpCode.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch or FlowControl.Return or FlowControl.Throw;
        return ends && step.Next != null ? [step.Next, .. targets] : targets;
    }

    // The counter goes into the assembly that all the others can call.
    private static DeviceProject WithCounter(DeviceProject project) =>
        project.Projects.Length != 0
            ? project with
            {
                Projects = [.. project.Projects.Select(WithCounter)],
            }
            : project with
            {
                Sources = [.. project.Sources, Path.Combine(Repository.Root, "tools/Benchmark/Counted/Instructions.cs")],
            };

    private static void Instrument(string assembly, string counterAssembly, IEnumerable<string> packages)
    {
        using DefaultAssemblyResolver resolver = new();
        foreach (string file in packages.Append(assembly))
        {
            resolver.AddSearchDirectory(Path.GetDirectoryName(file));
        }

        ReaderParameters reading = new() { AssemblyResolver = resolver, InMemory = true };
        using ModuleDefinition module = ModuleDefinition.ReadModule(assembly, reading),
            counting = ModuleDefinition.ReadModule(counterAssembly, reading);
        TypeDefinition counter = module.GetType(Counter) ?? counting.GetType(Counter);
        MethodReference add = module.ImportReference(counter.Methods.Single(method => method.Name == "Add"));
        foreach (MethodDefinition method in module.GetTypes().Where(type => type != counter).SelectMany(type => type.Methods))
        {
            if (method.HasBody)
            {
                Instrument(method.Body, add);
            }
        }

        module.Write(assembly);
    }
}
