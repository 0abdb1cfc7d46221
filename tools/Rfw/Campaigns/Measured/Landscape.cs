using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Rfw.Campaigns.Measured;

/// <summary>The shape of a random measured cost.</summary>
internal enum Terrain
{
    /// <summary>One tilted bell, Gaussian or Lorentzian, with the start anywhere from its foot to its shoulder.</summary>
    Bell,

    /// <summary>A flat top, a flat floor around a hill, a benefit that levels off, or a slope that ends in a cliff.</summary>
    Plateau,

    /// <summary>A long narrow crest, straight or bent, round or nearly sharp.</summary>
    Ridge,

    /// <summary>Inputs that span up to four decades, and matter by their logarithms or their reciprocals.</summary>
    Logarithm,

    /// <summary>Several bells, or a dome with ripples.</summary>
    Peaks,
}

/// <summary>A height to climb, of about 1 from foot to top, as a formula in u0, u1, …: the inputs scaled to [0, 1].</summary>
internal sealed class Landscape
{
    private readonly Random _random;
    private readonly int _inputs;

    // Perpendicular columns, of which the first points from the start toward the top.
    private readonly Matrix<double> _axes;

    public Landscape(Terrain terrain, int inputs, Random random)
    {
        (_random, _inputs) = (random, inputs);
        Start = Vector<double>.Build.Dense(inputs, _ => random.Between(0.08, 0.92));

        // Mostly toward the middle of the ranges, so that only some tops lie beyond them.
        Ahead = ((0.5 - Start).Normalize(2) + (0.8 * Direction())).Normalize(2);
        _axes = AxesFrom(Ahead);
        Formula = terrain switch
        {
            Terrain.Bell => Bell(random.Between(0.05, 0.95)),
            Terrain.Plateau => Plateau(),
            Terrain.Ridge => Ridge(),
            Terrain.Logarithm => Logarithm(),
            _ => random.OneIn(3) ? Ripples() : Peaks(),
        };
    }

    public Vector<double> Start { get; }

    /// <summary>The direction from the start toward a top.</summary>
    public Vector<double> Ahead { get; private set; }

    /// <summary>About how far that top is.</summary>
    public double Way { get; private set; }

    public string Formula { get; }

    public static string Number(double value) => Invariant($"({value:G9})");

    /// <summary>How far u lies beyond a place, along a direction.</summary>
    public static string Along(Vector<double> direction, Vector<double> from) =>
        $"({string.Concat(direction.Select((slope, j) => $"{Number(slope)}*u{j} + "))}{Number(-direction * from)})";

    public Vector<double> Direction() => Vector<double>.Build.DenseOfArray(_random.Direction(_inputs));

    private Matrix<double> AxesFrom(Vector<double> first)
    {
        Matrix<double> columns = Matrix<double>.Build.Random(_inputs, _inputs, new Normal(_random));
        columns.SetColumn(0, first);
        Matrix<double> axes = columns.QR().Q;
        axes.SetColumn(0, first);
        return axes;
    }

    // The squared distance from a centre, in widths that differ by up to three times along tilted axes.
    private string Ellipse(Vector<double> centre, double width, out double atStart)
    {
        Vector<double>[] axes = [.. AxesFrom(Direction()).EnumerateColumns().Select(axis => axis / (width * _random.Between(1, 3)))];
        atStart = axes.Sum(axis => Math.Pow(axis * (Start - centre), 2));
        return $"({string.Join(" + ", axes.Select(axis => $"{Along(axis, centre)}^2"))})";
    }

    // An ellipse about a top that is some widths ahead, scaled to that many at the start.
    private string SquaredWidths(double widths)
    {
        Way = Math.Min(0.7, widths * _random.Decades(-1.05, -0.35));
        return $"({Ellipse(Start + (Way * Ahead), 1, out double atStart)}*{Number(widths * widths / atStart)})";
    }

    private string Bell(double atStart) =>
        _random.OneIn(3)
            ? $"1/(1 + {SquaredWidths(Math.Sqrt((1 / atStart) - 1))})"
            : $"exp(-{SquaredWidths(Math.Sqrt(-Math.Log(atStart)))})";

    private string Plateau() =>
        _random.Next(4) switch
        {
            0 => $"1/(1 + {SquaredWidths(_random.Between(0.8, 1.4))}^{_random.Next(2, 5)})",
            1 => $"exp(-{SquaredWidths(_random.Between(1.8, 3))})",
            2 => Saturation(),
            _ => Cliff(),
        };

    // Its top is where the benefit's slope has fallen to the price's.
    private string Saturation()
    {
        Way = _random.Between(0.2, 0.6);
        double folds = _random.Between(2, 4);
        string x = Along(Ahead * folds / Way, Start);
        return $"{(_random.OneIn(2) ? $"tanh({x}/2)" : $"1 - exp(-{x})")} - {Number(Math.Exp(-folds))}*{x}{Flanks()}";
    }

    // As a solar panel's power does against its voltage, with a flat floor beyond.
    private string Cliff()
    {
        Way = _random.Between(0.2, 0.6);
        string edge = Along(Ahead / _random.Between(0.03, 0.1), Start + (Way * Ahead));
        return $"(0.3 + {Along(0.7 * Ahead / Way, Start)})*(1 - tanh({edge}))/2{Flanks()}";
    }

    // A gentle fall to either side of a line that passes near the start.
    private string Flanks() =>
        string.Concat(
            _axes
                .EnumerateColumns()
                .Skip(1)
                .Select(axis => $" - {Along(axis * _random.Between(0.7, 2), Start + (0.15 * Direction()))}^2")
        );

    // With one input, the crest is the top itself, and one side is the steeper.
    private string Ridge()
    {
        Way = _random.Between(0.25, 0.6);
        Vector<double> top = Start + (Way * Ahead);
        string along = Along(Ahead / Way, top);
        if (_inputs == 1)
        {
            return $"{Number(_random.Between(-0.6, 0.6))}*{along} - sqrt({along}^2 + {Number(_random.Decades(-4, -2))})";
        }

        double width = _random.Decades(-1.4, -0.8),
            bend = _random.OneIn(2) ? 0 : _random.Between(0.05, 0.25),
            aside = width * _random.Between(-1, 1);
        string across = $"({Along(_axes.Column(1) / width, top)} + {Number(bend / width)}*{along}^2"
                + $" + {Number((aside - bend) / width)}*(-{along}))",
            others = string.Concat(
                _axes
                    .EnumerateColumns()
                    .Skip(2)
                    .Select(axis => $" + {Along(axis / _random.Between(0.15, 0.6), top + (0.1 * Direction()))}^2")
            );
        return _random.Next(3) switch
        {
            0 => $"-({along}^2 + {across}^2{others})",
            1 => $"exp(-({along}^2 + {across}^2{others}))",
            _ => $"-({along}^2 + sqrt({across}^2 + 0.01)/2{others})",
        };
    }

    // The first input spans decades, and each other may.
    private string Logarithm()
    {
        var terms = new List<string>();
        Vector<double> top = Start.Clone();
        for (int j = 0; j < _inputs; j++)
        {
            // The input is in proportion to u + least.
            double least = _random.Decades(-4, -1),
                best = Math.Pow(least, _random.Between(0.2, 0.75));
            bool linear = j > 0 && _random.OneIn(2);
            top[j] = linear ? _random.Between(0.1, 0.9) : best - least;
            string ratio = $"((u{j} + {Number(least)})/{Number(best)})";
            double atStart = Math.Max(2, (Start[j] + least) / best);
            terms.Add(
                linear ? $"{Number(_random.Between(1, 4))}*(u{j} - {Number(top[j])})^2"
                : _random.Next(3) switch
                {
                    0 => $"({ratio} + 1/{ratio})/{Number(atStart)}",
                    1 => $"({ratio} - log({ratio}))/{Number(atStart)}",
                    _ => $"(log({ratio})/{Number(Math.Log(atStart))})^2",
                }
            );
        }

        (Way, Ahead) = ((top - Start).L2Norm(), (top - Start).Normalize(2));
        return $"-({string.Join(" + ", terms)})";
    }

    private string Peaks()
    {
        string sum = Bell(_random.Between(0.1, 0.7));
        for (int more = _random.Next(1, 4); more > 0; more--)
        {
            Vector<double> centre = Start + (Direction() * _random.Between(0.25, 0.6));
            sum += $" + {Number(_random.Between(0.4, 1.5))}*exp(-{Ellipse(centre, _random.Between(0.06, 0.12), out _)})";
        }

        return sum;
    }

    private string Ripples()
    {
        Way = _random.Between(0.3, 0.6);
        string dome = Ellipse(Start + (Way * Ahead), 1, out double atStart);
        IEnumerable<string> waves = _axes
            .EnumerateColumns()
            .Select(axis => $"sin({Along(axis * _random.Between(12, 30), Start)} + {Number(_random.Between(-1, 1))})");
        return $"{Number(_random.Between(0.05, 0.25))}*({string.Join(" + ", waves)}) - {dome}/{Number(atStart)}";
    }
}
