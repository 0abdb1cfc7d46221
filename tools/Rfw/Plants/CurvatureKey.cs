using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Formulas;

namespace Rfw.Plants;

/// <summary>A sensor's `curvature`: one number, a list with one for each input, or a table by the inputs' names.</summary>
internal static class CurvatureKey
{
    private const string Key = "curvature";

    /// <summary>A held input's entry becomes 0, since it is ignored.</summary>
    public static void Read(KeyTable table, InputSettings[] inputs, SensorSettings sensor)
    {
        if (!table.HasList(Key) && !table.HasTable(Key))
        {
            sensor.Curvature = table.Float(Key) ?? 0;
            return;
        }

        string[] names = [.. inputs.Select(input => input.Name)];
        double[] list = table.HasList(Key) ? table.Numbers(Key)! : ByName(table.Table(Key), names);
        if (list.Length != inputs.Length)
        {
            throw table.Error(
                Key,
                $"is a list of {list.Length}; give one number without brackets, or one for each input in this order: {string.Join(", ", names)}"
            );
        }

        int bad = Array.FindIndex(list, entry => !Scalar.IsWithin((float)entry, 0, Scalar.Huge));
        sensor.Curvatures =
            bad < 0
                ? [.. inputs.Zip(list, (input, entry) => input.IsHeld() ? 0 : (float)entry)]
                : throw table.Error(Key, $"is {Text.Number(list[bad])} for '{names[bad]}', and must be 0 to 1e15");
    }

    /// <summary>The one number, or a list's largest entry. It is 0 only for a sensor that is declared affine.</summary>
    public static float LargestCurvature(this SensorSettings sensor) => sensor.Curvatures?.Max() ?? sensor.Curvature;

    /// <summary>What is declared, as an entry for each input.</summary>
    public static double[] CurvatureByInput(this SensorSettings sensor, InputSettings[] inputs) =>
        sensor.Curvatures is { } list ? [.. list.Select(entry => (double)entry)] : Even(sensor.Curvature, inputs);

    /// <summary>Whether a list is much better than the one number that it would replace, and within the key's range.</summary>
    public static bool IsWorthListing(double[] list, double single, InputSettings[] inputs) =>
        CurvatureList.IsMuchLess(list, Even(single, inputs)) && list.Max() < Scalar.Huge;

    public static string ListText(double[] list, Func<double, string> entry) => $"[{string.Join(", ", list.Select(entry))}]";

    private static double[] Even(double curvature, InputSettings[] inputs) =>
        [.. inputs.Select(input => input.IsHeld() ? 0 : curvature)];

    private static double[] ByName(KeyTable table, string[] names) => [.. names.Select(name => table.Only(names).Number(name) ?? 0)];
}
