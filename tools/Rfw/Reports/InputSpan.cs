using OxyPlot.Axes;
using Rfw.Monitoring;

namespace Rfw.Reports;

/// <summary>The part of an input's range that a chart of positions shows.</summary>
internal static class InputSpan
{
    /// <summary>Evenly spaced values around the path, and inside the actuator's range.</summary>
    public static double[] Grid(PlantView view, PositionMessage[] path, int input, int points)
    {
        double low = path.Min(p => p.Position[input]),
            high = path.Max(p => p.Position[input]);
        double room = high > low ? (high - low) / 4 : (Math.Abs(low) / 10) + 1e-6;
        low = Math.Min(low - (room / 10), double.MaxNumber(low - room, view.Inputs[input]?.Min ?? double.NaN));
        high = Math.Max(high + (room / 10), double.MinNumber(high + room, view.Inputs[input]?.Max ?? double.NaN));
        return [.. Enumerable.Range(0, points).Select(at => low + ((high - low) * at / (points - 1)))];
    }

    public static Axis Axis(PlantView view, int input, double[] grid) =>
        Charts.Linear($"{view.InputName(input)} {view.Inputs[input]?.Unit}".Trim(), grid[0], grid[^1]);
}
