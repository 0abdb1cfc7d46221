using MathNet.Numerics.Distributions;

namespace Tests;

/// <summary>A seeded log of a heater in motion, summed from step responses with none of the simulator's arithmetic.</summary>
internal sealed record MovingLog
{
    public double[] Levels { get; init; } = [0, 60, 25, 100, 45, 80, 10];

    /// <summary>In seconds, as are all times here.</summary>
    public int Hold { get; init; } = 150;

    public int Spacing { get; init; } = 3;

    public Func<double, double> Settled { get; init; } = heater => 21 + (0.6 * heater);

    public Func<double, double> Step { get; init; } = Lag(60);

    /// <summary>What is added to the true reading at a time.</summary>
    public Func<double, double> Disturbance { get; init; } = _ => 0;

    public double Noise { get; init; } = 0.1;

    public double Resolution { get; init; } = 1e-4;

    public string TimeHeading { get; init; } = "Time (s)";

    public Func<int, string> Stamp { get; init; } = time => $"{time}";

    public static Func<double, double> Lag(double lag, double dead = 0) => time => 1 - Math.Exp(-Math.Max(0, time - dead) / lag);

    public string Text(int seed)
    {
        var random = new Random(seed);
        string Row(int time)
        {
            double moved = Enumerable
                .Range(1, time / Hold)
                .Sum(k => (Settled(Levels[k]) - Settled(Levels[k - 1])) * Step(time - (k * Hold)));
            double reading = Normal.Sample(random, Settled(Levels[0]) + moved + Disturbance(time), Noise);
            return $"{Stamp(time)},{Levels[time / Hold]},{Resolution * Math.Round(reading / Resolution):F4}\n";
        }

        return $"{TimeHeading},heater,temp\n"
            + string.Concat(Enumerable.Range(0, Levels.Length * Hold / Spacing).Select(row => Row(row * Spacing)));
    }
}
