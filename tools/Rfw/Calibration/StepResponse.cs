using MathNet.Numerics.Distributions;

namespace Rfw.Calibration;

internal enum StepOutcome
{
    /// <summary>The response is too small to time, if there is one.</summary>
    Faint,

    /// <summary>It has not been steady for long enough.</summary>
    Moving,

    Timed,
}

/// <summary>One sensor's readings after a step.</summary>
/// <param name="Before">Its level just before.</param>
/// <param name="Readings">With their seconds counted from the actuator's arrival.</param>
/// <param name="Ramp">The seconds that the actuator took.</param>
internal sealed record StepRecord(Reading Before, Reading[] Readings, double Ramp)
{
    public double Length => Readings[^1].Seconds;

    /// <summary>The readings between two shares of the length.</summary>
    public Reading[] Part(double from, double to) =>
        [.. Readings.Where(r => r.Seconds >= from * Length && r.Seconds <= to * Length)];

    /// <summary>With a drift, in the sensor's unit a second, taken out.</summary>
    public StepRecord Without(double drift)
    {
        Reading Level(Reading reading) => reading with { Value = reading.Value - (drift * reading.Seconds) };
        return new StepRecord(Level(Before), [.. Readings.Select(Level)], Ramp);
    }
}

/// <summary>The mean of the readings in a stretch of a step's response.</summary>
/// <param name="Left">The share of the step that is still to come.</param>
/// <param name="Error">That share's standard error.</param>
/// <param name="Ringing">The share by which the readings swung to both sides of the final level, which their mean hides.</param>
internal sealed record Bin(double Seconds, double End, double Left, double Error, double Ringing)
{
    /// <summary>Less than this share of a step could be a little drift.</summary>
    public const double Negligible = 0.02;

    /// <summary>How far it is from the final level, as a share of the step.</summary>
    public double Away => Math.Max(Math.Abs(Left), Ringing);

    /// <summary>A bin is steady within a tenth of the step, or where the noise hides the difference.</summary>
    public double Band => Math.Max(0.1, Visible);

    /// <summary>The least share that is told from the noise.</summary>
    public double Visible => Math.Max(Negligible, 4 * Error);
}

/// <summary>How one sensor answered a step.</summary>
internal sealed class StepResponse
{
    // Each bin of readings ends this many times later than it begins.
    private const double BinGrowth = 1.25;

    // No level is trusted to less than this share of the step, since a converter's counts are uneven.
    private const double LeastError = 0.002;

    // A record must be this many time constants long for its second half to show the final level.
    private const int LeastTimeConstants = 6;

    // A swing is this many deviations of one reading, which neither noise nor a little wander reaches.
    private const int SwingDeviations = 5;

    // The device's clock and its readings come in ticks, so two responses are only lined up to within this.
    private const double JitterSeconds = 0.02;

    // From a millisecond to five hours.
    private static readonly double[] TimeConstants = [.. Enumerable.Range(0, 570).Select(i => 1e-3 * Math.Pow(1.03, i))];

    private readonly Bin[] _bins = [];
    private readonly double _ramp;

    public StepResponse(StepRecord record, SensorNoise noise)
    {
        double length = record.Length;
        (Reading final, double finalError) = noise.Level(record.Part(0.5, 1));
        (Change, _ramp) = (final.Value - record.Before.Value, Math.Max(record.Ramp, 1e-3));

        IGrouping<double, Reading>[] groups =
        [
            .. record.Readings.GroupBy(r => Math.Floor(Math.Log(Math.Max(r.Seconds, 0.01), BinGrowth))),
        ];
        Swing = groups
            .Select(group => noise.Level([.. group]).Mean.Value - final.Value)
            .Where(away => Math.Abs(away) > Size + (SwingDeviations * noise.Scatter))
            .DefaultIfEmpty()
            .MaxBy(Math.Abs);

        // The level before is a mean of fewer readings than the final one.
        if (Size <= Math.Max(10 * finalError, noise.Step / 2) || Size == 0)
        {
            return;
        }

        Bin ToBin(IGrouping<double, Reading> group)
        {
            (Reading level, double error) = noise.Level([.. group]);
            error = double.Hypot(double.Hypot(error, finalError), Math.Sqrt(2) * noise.RoundingError);
            return new Bin(
                level.Seconds,
                Math.Pow(BinGrowth, group.Key + 1),
                (final.Value - level.Value) / Change,
                Math.Max(error / Size, LeastError),
                Ringing([.. group.Select(r => r.Value - final.Value).Order()], noise) / Size
            );
        }

        _bins = [.. groups.Select(ToBin)];
        Bin[] early = [.. _bins.Where(bin => bin.End <= length / 3)];
        (double Quickest, double Slowest) tail = Tail.TimeConstants(_bins, noise.DeclaredDrift / 3600 / Size);
        Outcome =
            _bins[early.Length..].Any(bin => bin.Away > bin.Band) || LeastTimeConstants * tail.Slowest > length
                ? StepOutcome.Moving
            : early.Any(bin => bin.Band <= 1.0 / 3) ? StepOutcome.Timed
            : StepOutcome.Faint;

        // One lag is fitted, to within two standard errors on the slow side and three on the quick.
        double[] misfits =
        [
            .. TimeConstants.Select(tau => _bins.Sum(bin => Math.Pow((bin.Left - Left(tau, bin.Seconds)) / bin.Error, 2))),
        ];
        double least = misfits.Min();
        Quickest = TimeConstants[Array.FindIndex(misfits, misfit => misfit <= least + 9)];
        double slowest = TimeConstants[Array.FindLastIndex(misfits, misfit => misfit <= least + 4)];

        // The tail alone is known only loosely, so it counts where one lag does not explain the readings.
        bool oneLag = least <= ChiSquared.InvCDF(_bins.Length, 0.99) && tail.Quickest <= slowest;
        TimeConstant = Covering(early, oneLag ? slowest : Math.Max(slowest, tail.Slowest));
    }

    public StepOutcome Outcome { get; }

    /// <summary>From the level before to the level over the second half of the record.</summary>
    public double Change { get; }

    public double Size => Math.Abs(Change);

    /// <summary>How far the readings went from the final level, with its sign; 0 unless clearly more than the change.</summary>
    public double Swing { get; }

    /// <summary>Whether the change stands clear of the noise.</summary>
    public bool Seen => _bins.Length > 0;

    /// <summary>Once timed, in seconds: that of one lag which the response keeps ahead of, from 1.15 time constants on.</summary>
    public double TimeConstant { get; }

    /// <summary>The shortest time constant that the readings allow.</summary>
    public double Quickest { get; }

    /// <summary>The most that the readings went past either end of the step, as a share of it; 0 if that was not seen.</summary>
    public double Overshoot =>
        _bins
            .Select(bin => (Past: Math.Max(-bin.Left, bin.Left - 1), Bin: bin))
            .Where(stray => stray.Past > stray.Bin.Visible)
            .Select(stray => stray.Past + (2 * stray.Bin.Error))
            .DefaultIfEmpty()
            .Max();

    /// <summary>The seconds until a move this many times the step's size is within an error of its end.</summary>
    public double Settling(double times, double error) => TimeConstant * Math.Log(Math.Max(Math.E, times * Size / error));

    /// <summary>Whether at some time it had clearly more or less of its step left than another response had.</summary>
    public bool DiffersFrom(StepResponse other)
    {
        // A ramp acts much as a step at its middle does.
        double shift = (_ramp - other._ramp) / 2,
            slack = JitterSeconds + (Math.Abs(shift) / 2);
        bool Differs(Bin bin)
        {
            if (other.At(bin.Seconds + shift - slack) is not { } a || other.At(bin.Seconds + shift + slack) is not { } b)
            {
                return false;
            }

            double apart = Math.Abs(bin.Left - Math.Clamp(bin.Left, Math.Min(a.Left, b.Left), Math.Max(a.Left, b.Left)));
            return apart > Math.Max(0.05, 4 * double.Hypot(bin.Error, a.Error));
        }

        return _bins.Any(Differs);
    }

    // A sixth of a wave lies beyond 0.87 of its peak on each side. Spikes are fewer, and noise reaches one deviation there.
    private static double Ringing(double[] sorted, SensorNoise noise)
    {
        int sixth = sorted.Length / 6;
        double both = Math.Min(-sorted[sixth], sorted[^(sixth + 1)]);
        return sixth > 0 && both > 2.5 * noise.Scatter ? both / 0.87 : 0;
    }

    private (double Left, double Error)? At(double seconds)
    {
        int next = Array.FindIndex(_bins, bin => bin.Seconds > seconds);
        if (next < 1)
        {
            return null;
        }

        (Bin a, Bin b) = (_bins[next - 1], _bins[next]);
        return (double.Lerp(a.Left, b.Left, (seconds - a.Seconds) / (b.Seconds - a.Seconds)), Math.Max(a.Error, b.Error));
    }

    // The plant follows during the ramp, so less than the whole step is left on arrival.
    private double Left(double tau, double seconds) => tau / _ramp * (1 - Math.Exp(-_ramp / tau)) * Math.Exp(-seconds / tau);

    // Dead time and ringing outlast a fit, so the lag is lengthened until it covers every bin that was seen to be unsettled.
    // Nothing is claimed before half the response time, when 1/√10 of the lag is left.
    private double Covering(Bin[] bins, double atLeast)
    {
        Bin[] seen = [.. bins.Where(bin => bin.Away > bin.Visible)];
        return TimeConstants.FirstOrDefault(
            tau => tau >= atLeast && seen.All(bin => Left(tau, bin.Seconds) >= Math.Min(bin.Away, 1 / Math.Sqrt(10))),
            TimeConstants[^1]
        );
    }
}
