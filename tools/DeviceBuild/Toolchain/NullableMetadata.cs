using Mono.Cecil;

namespace DeviceBuild;

/// <summary>
/// The compiler puts three attribute classes into every assembly that has nullable annotations. The device has no use for them, but
/// pays flash and heap. The metadata processor's own way to exclude a class moves every other attribute onto the wrong member.
/// </summary>
internal static class NullableMetadata
{
    private static readonly string[] Classes =
    [
        "Microsoft.CodeAnalysis.EmbeddedAttribute",
        "System.Runtime.CompilerServices.NullableAttribute",
        "System.Runtime.CompilerServices.NullableContextAttribute",
    ];

    /// <summary>Rewrites an assembly without them. What it refers to is beside it, or among the packages' files.</summary>
    public static void Strip(string assembly, IEnumerable<string> packages)
    {
        using DefaultAssemblyResolver resolver = new();
        packages.Append(assembly).Select(Path.GetDirectoryName).Distinct().ToList().ForEach(resolver.AddSearchDirectory);
        using var module = ModuleDefinition.ReadModule(assembly, new() { AssemblyResolver = resolver, InMemory = true });
        foreach (ICustomAttributeProvider owner in module.GetTypes().SelectMany(Owners))
        {
            owner.CustomAttributes.Where(use => Classes.Contains(use.AttributeType.FullName)).ToList().ForEach(use => owner.CustomAttributes.Remove(use));
        }

        module.Types.Where(type => Classes.Contains(type.FullName)).ToList().ForEach(type => module.Types.Remove(type));
        module.Write(assembly);
    }

    private static IEnumerable<ICustomAttributeProvider> Owners(TypeDefinition type) =>
        [
            type,
            .. type.Interfaces,
            .. type.Fields,
            .. type.Properties,
            .. type.Events,
            .. type.Methods,
            .. type.Methods.Select(method => method.MethodReturnType),
            .. type.Methods.SelectMany(method => method.Parameters),
        ];
}
