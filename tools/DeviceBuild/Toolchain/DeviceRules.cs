using Mono.Cecil;
using Mono.Cecil.Cil;

namespace DeviceBuild;

/// <summary>Finds what compiles but breaks or allocates on nanoCLR; desktop tests show neither.</summary>
internal static class DeviceRules
{
    /// <summary>In one assembly: a .pe file finds each method's body by a 16-bit offset.</summary>
    public const int MostByteCode = ushort.MaxValue;

    // The runtime's console takes only strings, so this method makes one a line.
    private const string UsbLine = "UsbConsole::Write(";

    // The runtime's I²C calls take and return structs, and a user's own sensors are the user's affair.
    private const string I2cBus = "ReliableFW.Nano.Firmware.I2cBus";
    private const string OwnSensors = "OwnSensors.";

    // A file cannot be opened without objects.
    private const string FileStore = "ReliableFW.Nano.Firmware.FileStore";

    public static void Require(string assembly, IEnumerable<string> references)
    {
        if (Violations(assembly, references) is { Count: > 0 } violations)
        {
            throw new BuildException(
                $"{Path.GetFileName(assembly)} would break or allocate on the device:\n{string.Join('\n', violations.Take(20))}"
            );
        }
    }

    public static List<string> Violations(string assembly, IEnumerable<string> references)
    {
        using var resolver = new DefaultAssemblyResolver();
        foreach (string folder in resolver.GetSearchDirectories())
        {
            resolver.RemoveSearchDirectory(folder);
        }

        foreach (string reference in references)
        {
            resolver.AddSearchDirectory(Path.GetDirectoryName(reference));
        }

        using var module = ModuleDefinition.ReadModule(assembly, new ReaderParameters { AssemblyResolver = resolver });
        TypeDefinition[] types = [.. module.GetTypes().Where(type => !IsCompilerSupport(type))];
        MethodDefinition[] methods = [.. types.SelectMany(type => type.Methods).Where(method => method.HasBody)];
        return
        [
            .. Overflow(methods),
            .. types.SelectMany(type => Breaks(type).Select(problem => $"{type.FullName}: {problem}")).Distinct(),
            .. AfterSetUp(methods)
                .Where(method => !MayAllocate(method.DeclaringType))
                .SelectMany(method => Allocations(method).Select(problem => $"{method.FullName}: {problem} after set-up"))
                .Distinct(),
        ];
    }

    /// <summary>About how many bytes of byte code an assembly has on the device.</summary>
    public static int ByteCode(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(assembly);
        return ByteCode(module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody));
    }

    private static int ByteCode(IEnumerable<MethodDefinition> methods) =>
        methods.Sum(method => method.Body.Instructions.Sum(DeviceSize) + 12 * method.Body.ExceptionHandlers.Count);

    private static bool MayAllocate(TypeDefinition type) =>
        type.FullName is I2cBus or FileStore || type.FullName.StartsWith(OwnSensors, StringComparison.Ordinal);

    private static bool IsCompilerSupport(TypeDefinition type) =>
        type.FullName.StartsWith("<PrivateImplementationDetails>", StringComparison.Ordinal)
        || type.BaseType?.FullName == "System.Attribute";

    private static IEnumerable<string> Overflow(MethodDefinition[] methods)
    {
        int bytes = ByteCode(methods);
        if (bytes > MostByteCode)
        {
            yield return $"about {bytes} bytes of byte code, where an assembly holds {MostByteCode}; move some types to another assembly";
        }
    }

    // Tokens and long branches take two bytes on the device, and four on the desktop.
    private static int DeviceSize(Instruction instruction) =>
        instruction.GetSize()
        - (instruction.Operand is MemberReference or string || instruction.OpCode.OperandType == OperandType.InlineBrTarget ? 2 : 0);

    private static IEnumerable<string> Breaks(TypeDefinition type)
    {
        if (type.HasGenericParameters || type.Methods.Any(method => method.HasGenericParameters))
        {
            yield return "generics crash the runtime";
        }

        if (type.IsInterface && type.Methods.Any(method => method.HasBody))
        {
            yield return "default interface methods do not run";
        }

        MemberReference[] used =
        [
            .. type
                .Methods.Where(m => m.HasBody)
                .SelectMany(m => m.Body.Instructions)
                .Select(i => i.Operand)
                .OfType<MemberReference>(),
        ];
        IEnumerable<TypeReference> mentioned = type
            .Fields.Select(field => field.FieldType)
            .Concat(type.Interfaces.Select(implemented => implemented.InterfaceType))
            .Append(type.BaseType)
            .Concat(type.Methods.SelectMany(ValueTypesOf))
            .Concat(used.Select(member => member as TypeReference ?? member.DeclaringType));
        foreach (TypeReference outer in mentioned)
        {
            for (TypeReference? inner = outer; inner != null; inner = (inner as TypeSpecification)?.ElementType)
            {
                if (inner.IsGenericInstance || inner is ArrayType { Rank: > 1 })
                {
                    yield return inner.IsGenericInstance
                        ? $"generics crash the runtime ({inner})"
                        : $"multi-dimensional arrays do not run ({inner})";
                }
            }
        }

        foreach (MemberReference member in used)
        {
            if (member is GenericInstanceMethod)
            {
                yield return $"generics crash the runtime ({member.Name})";
            }
            else if (member is MethodReference { Name: "ToString", DeclaringType.FullName: "System.Single" or "System.Double" })
            {
                yield return "the runtime prints some floats wrongly";
            }
        }
    }

    // Constructors and static methods are set-up, unless an instance method that others can call reaches them.
    private static HashSet<MethodDefinition> AfterSetUp(MethodDefinition[] methods)
    {
        var reached = new HashSet<MethodDefinition>();
        var pending = new Stack<MethodDefinition>(methods.Where(m => !m.IsConstructor && !m.IsStatic && !m.IsPrivate));
        while (pending.TryPop(out MethodDefinition? method))
        {
            if (reached.Add(method))
            {
                foreach (MethodDefinition callee in OwnCallees(method).Where(m => m.HasBody && !m.IsConstructor))
                {
                    pending.Push(callee);
                }
            }
        }

        return reached;
    }

    private static IEnumerable<MethodReference> Callees(MethodDefinition method) =>
        NormalPath(method).Select(i => i.Operand).OfType<MethodReference>();

    // The library's assemblies call each other's static methods, so calls are followed into them too.
    private static IEnumerable<MethodDefinition> OwnCallees(MethodDefinition method) =>
        Callees(method)
            .Where(m => m is MethodDefinition || m.DeclaringType.Scope.Name.StartsWith("ReliableFW.", StringComparison.Ordinal))
            .Select(m => m.Resolve());

    private static IEnumerable<string> Allocations(MethodDefinition method)
    {
        MethodReference[] callees = [.. Callees(method)];
        IEnumerable<TypeReference> values = ValueTypesOf(method).Concat(callees.SelectMany(SignatureOf));
        foreach (TypeReference type in values.Where(type => type.IsValueType && !type.IsPrimitive && !type.Resolve().IsEnum))
        {
            yield return $"a struct value ({type.Name}) allocates";
        }

        foreach (
            MethodReference callee in callees.Where(c => c.ReturnType.IsArray || c.ReturnType.MetadataType == MetadataType.String)
        )
        {
            if (callee.DeclaringType.Scope.Name == "mscorlib")
            {
                yield return $"{callee.DeclaringType.Name}.{callee.Name} allocates";
            }
        }

        foreach (
            Instruction instruction in NormalPath(method).Where(_ => !method.FullName.Contains(UsbLine, StringComparison.Ordinal))
        )
        {
            if (instruction.OpCode.Code is Code.Newobj or Code.Newarr or Code.Box or Code.Ldstr)
            {
                yield return $"{instruction.OpCode.Name} {instruction.Operand} allocates";
            }
        }
    }

    // Leaves out each straight run of instructions that ends in a throw.
    private static IEnumerable<Instruction> NormalPath(MethodDefinition method)
    {
        bool throwing = false;
        foreach (Instruction instruction in method.Body.Instructions.Reverse())
        {
            throwing = instruction.OpCode.FlowControl is FlowControl.Next or FlowControl.Call
                ? throwing
                : instruction.OpCode.Code == Code.Throw;
            if (!throwing)
            {
                yield return instruction;
            }
        }
    }

    private static IEnumerable<TypeReference> SignatureOf(MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType);

    private static IEnumerable<TypeReference> ValueTypesOf(MethodDefinition method) =>
        SignatureOf(method).Concat(method.HasBody ? method.Body.Variables.Select(local => local.VariableType) : []);
}
