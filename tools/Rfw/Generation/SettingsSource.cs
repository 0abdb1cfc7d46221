using System.Reflection;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Plants;
using Rfw.Simulation;
using static Rfw.Generation.CSharpText;

namespace Rfw.Generation;

/// <summary>Writes Plant.cs. It lists fields by reflection, so that a setting which the simulator used cannot be left out.</summary>
internal static class SettingsSource
{
    public const string Header = "// Written by `rfw generate`. Edit the plant file and generate again; edits here are lost.";

    public static Wiring WiringOf(Plant plant) =>
        plant.Wiring ?? throw new InputException($"{plant.Path}: firmware needs a [board] table and pins; `rfw new` shows them");

    /// <exception cref="InputException">The library refuses the plant, so the firmware would halt at power-up.</exception>
    public static string Write(Plant plant, Wiring wiring)
    {
        plant.SetUp(() => new Optimizer(plant.Settings, FormulaObjective.Of(plant)));
        return Source(plant, wiring);
    }

    public static string Source(Plant plant, Wiring wiring) =>
        $$"""
            {{Header}}
            {{SensorSource.Usings(plant.External)}}using ReliableFW.Nano.Esp32;

            namespace ReliableFW.Nano.Firmware;

            public static class Plant
            {
                public static Settings CreateSettings()
                {
            {{List("inputs", plant.Settings.Inputs)}}
            {{List("sensors", plant.Settings.Sensors)}}{{Limits(plant.Settings.Limits)}}
                    return {{Creation(plant.Settings, 2)}};
                }

                public static Wiring CreateWiring()
                {
            {{List("inputs", wiring.Inputs)}}
            {{List("sensors", wiring.Sensors)}}
                    return {{Creation(wiring, 2)}};
                }{{SensorSource.Opener(plant.External)}}
            }

            """;

    private static string Limits(KnownLimit[] limits) => limits.Length == 0 ? "" : "\n" + List("limits", limits);

    private static string List<T>(string name, T[] items)
        where T : class =>
        $"        {typeof(T).Name}[] {name} =\n        {{\n{string.Concat(items.Select((item, index) => $"            {Creation(item, 3, index)},\n"))}        }};";

    // A constructor call, then each field that the constructor would leave otherwise.
    private static string Creation(object item, int depth, int index = 0)
    {
        Type type = item.GetType();
        ConstructorInfo constructor = type.GetConstructors().Single();
        (string Name, object? Value)[] arguments =
        [
            .. constructor
                .GetParameters()
                .Select(p => (p.Name!, type.GetField(char.ToUpperInvariant(p.Name![0]) + p.Name[1..])!.GetValue(item))),
        ];
        object plain = constructor.Invoke([.. arguments.Select(argument => argument.Value)]);
        string Expression(object? value) =>
            value switch
            {
                KnownLimit[] => "limits",
                SensorOpener => "OpenSensors",
                ILimitFormula => $"new {ObjectiveSource.LimitClass(index)}()",
                _ => Literal(value),
            };
        string indent = new(' ', 4 * depth);
        string fields = string.Concat(
            type.GetFields(BindingFlags.Public | BindingFlags.Instance)
                .Where(field =>
                    !Equals(field.GetValue(item), field.GetValue(plain)) && field.GetValue(item) is not KnownLimit[] { Length: 0 }
                )
                .Select(field => $"{indent}    {field.Name} = {Expression(field.GetValue(item))},\n")
        );
        string call =
            $"new {type.Name}({string.Join(", ", arguments.Select(a => (a.Value is object[]) ? a.Name : $"{a.Name}: {Expression(a.Value)}"))})";
        return fields == "" ? call : $"{call}\n{indent}{{\n{fields}{indent}}}";
    }
}
