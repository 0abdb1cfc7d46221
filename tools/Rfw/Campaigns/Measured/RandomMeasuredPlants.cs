using System.Text;
using MathNet.Numerics.LinearAlgebra;
using Rfw.Simulation;
using static System.FormattableString;

namespace Rfw.Campaigns.Measured;

/// <summary>
/// Seeded plants in 1 to 4 inputs whose cost is read from a sensor with no curvature declared, in awkward units. Some are
/// maximised, some add a known price to the reading, and some have an affine sensor with a limit.
/// </summary>
internal sealed class RandomMeasuredPlants
{
    /// <summary>A budget that ends a wandering run soon, and by the optimiser's own choice of position.</summary>
    public const int RoundsPerInput = 500;

    private static readonly int[] InputCounts = [1, 1, 2, 2, 2, 2, 3, 3, 4];

    private readonly Random _random;
    private readonly Landscape _land;
    private readonly Vector<double> _probes;
    private readonly StringBuilder _definitions = new();
    private readonly StringBuilder _tables = new();

    private RandomMeasuredPlants(int seed)
    {
        _random = Seeds.Stream(seed, Seeds.Plant);
        _land = new Landscape(TerrainOf(seed), InputCounts[_random.Next(InputCounts.Length)], _random);
        double probe = _random.Decades(-1.9, -1.25);
        _probes = _land.Start.Map(_ => probe * _random.Between(0.7, 1.4));
    }

    public static Terrain TerrainOf(int seed) => (Terrain)(seed % Enum.GetValues<Terrain>().Length);

    /// <summary>The plant file's text.</summary>
    public static string Write(int seed) => new RandomMeasuredPlants(seed).Compose(seed);

    private string Compose(int seed)
    {
        for (int j = 0; j < _probes.Count; j++)
        {
            AddInput(j);
        }

        string objective = AddCost();
        if (_random.OneIn(3))
        {
            AddLimit();
        }

        return $"name = \"{Text.Word(TerrainOf(seed))}-{seed}\"\nmax_rounds = {RoundsPerInput * _probes.Count}\n\n"
            + $"[define]\n{_definitions}\n[objective]\n{objective}\n{_tables}";
    }

    // The ends are float32 values, so that u is never outside [0, 1], where a logarithm may be undefined.
    private void AddInput(int j)
    {
        double size = _random.Decades(-8, 6);
        float min = _random.OneIn(3) ? 0 : (float)(size * _random.Between(-3, 3)),
            max = (float)(min + size);
        double range = (double)max - min;
        _definitions.Append(Invariant($"u{j} = \"(x{j} - ({(double)min:R}))/{range:R}\"\n"));
        Table("input", $"x{j}", ("min", min), ("max", max), ("start", min + (range * _land.Start[j])), ("probe", range * _probes[j]));
    }

    // The height is what the objective comes to, whatever part of it the sensor reads.
    private string AddCost()
    {
        bool maximise = _random.OneIn(2);
        double unit = _random.Decades(-4, 5),
            offset = unit * _random.Next(2) * _random.Between(-20, 20);
        string price = _random.OneIn(5) ? $"{Landscape.Number(unit * _random.Between(0.1, 1))}*u0" : "";
        Table("sensor", "y", ("noise", unit * _random.Decades(-3.5, -1.5)));
        string cost = $"{Landscape.Number(offset)} + {Landscape.Number(maximise ? unit : -unit)}*({_land.Formula})";
        _tables.Append($"simulate = \"{cost}{(price == "" ? "" : $" - {price}")}\"\n");
        return $"{(maximise ? "maximize" : "minimize")} = \"y{(price == "" ? "" : $" + {price}")}\"";
    }

    // A wall roughly across the way, before the top or beyond it, and clear of the probes.
    private void AddLimit()
    {
        Vector<double> across = (_land.Ahead + (0.6 * _land.Direction())).Normalize(2);
        double slack = Math.Max(2 * _probes.Maximum(), _land.Way * _random.Between(0.3, 1.3)),
            unit = _random.Decades(-3, 4),
            scale = _random.Sign() * unit,
            offset = unit * _random.Between(-5, 5);
        Table(
            "sensor",
            "load",
            (scale > 0 ? "max" : "min", offset + (scale * slack)),
            ("noise", unit * slack * _random.Decades(-2.7, -1.2)),
            ("tolerance", _random.OneIn(2) ? 0 : unit * slack * _random.Decades(-3, -1.7))
        );
        _tables.Append($"simulate = \"{Landscape.Number(offset)} + {Landscape.Along(across * scale, _land.Start)}\"\n");
    }

    private void Table(string kind, string name, params (string Key, double Value)[] keys) =>
        _tables
            .Append($"\n[[{kind}]]\nname = \"{name}\"\n")
            .AppendJoin("", keys.Select(key => Invariant($"{key.Key} = {key.Value:E8}\n")));
}
