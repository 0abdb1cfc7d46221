using ReliableFW.Nano.Telemetry;
using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <param name="Samples">The readings in the brief record.</param>
/// <param name="Interval">The milliseconds between them.</param>
/// <param name="WatchSeconds">The length of the long record.</param>
/// <param name="Steps">Whether the inputs may move from the start.</param>
internal sealed record SurveyPlan(int Samples, int Interval, int WatchSeconds, bool Steps);

/// <summary>Measures a plant at and around its start: each sensor's noise and steps, and how it answers a move.</summary>
internal sealed class Survey(BoardLink link, SurveyPlan plan, TextWriter output)
{
    private const int MostReadings = 20_000;

    // The spacing that the link has been seen to carry with room to spare.
    private int _easyInterval;

    /// <summary>A sensor's value in a sample; by the board's own table unless this is set.</summary>
    public Func<RawMessage, int, double> ValueOf { get; init; } = (sample, sensor) => sample.Values[sensor];

    /// <summary>What is declared of each sensor; as the board describes it unless this is set.</summary>
    public SensorMessage[] Declared { get; init; } =
        [.. link.View.Sensors.Take(link.View.Plant!.Sensors).OfType<SensorMessage>()];

    /// <summary>Hears the findings as soon as the noise is known, since the steps can take long.</summary>
    public Action<Findings>? OnNoise { get; init; }

    private PlantView View => link.View;

    /// <summary>A spacing of at least some milliseconds that a board accepts, and that hum cannot lock onto.</summary>
    public static int Spacing(double milliseconds) => Math.Min(CommandParser.MaxArgument - 10, Hum.UnlockedSpacing(milliseconds));

    public Findings Run()
    {
        try
        {
            long waited = View.Plant!.SettleMilliseconds;
            link.WaitUntil(link.Move(0).Arrived + waited);
            var records = new SensorRecords(Declared, ValueOf);
            Findings findings = MeasureNoise(records);
            OnNoise?.Invoke(findings);
            var steps = new StepSurvey(link, records, _easyInterval, output);
            if (!plan.Steps || !TryRun(steps))
            {
                return findings;
            }

            findings = new Findings(records.Noise, Declared) { Motions = steps.Motions() };
            if (findings.SettleMilliseconds > waited && findings.Sensors.Any(s => s.Drift != null || s.Long.Stride != 1))
            {
                output.WriteLine("The plant may still have been settling while the noise was measured, so that is repeated.");
                link.WaitUntil(records.Last[0].Milliseconds + findings.SettleMilliseconds.Value);
                findings = MeasureNoise(records) with { Motions = findings.Motions };
            }

            return findings;
        }
        finally
        {
            link.Release();
        }
    }

    /// <summary>Measures the noise wherever the plant now is.</summary>
    public Findings MeasureNoise() => MeasureNoise(new SensorRecords(Declared, ValueOf));

    private Findings MeasureNoise(SensorRecords records)
    {
        output.WriteLine($"Taking {plan.Samples} readings, {plan.Interval} ms apart, to measure the noise.");
        int interval = plan.Interval;
        RawMessage?[] brief = Record(plan.Samples, ref interval);
        _easyInterval = Spacing(brief.Contains(null) ? 2 * interval : interval);

        interval = Spacing(Math.Max(Math.Max(interval + 10, _easyInterval), 1000.0 * plan.WatchSeconds / MostReadings));
        int count = Math.Max(NoiseAnalysis.FewestReadings, (int)Math.Ceiling(1000.0 * plan.WatchSeconds / interval));
        output.WriteLine($"Watching for {Text.Duration(count * (interval / 1000.0))}, for hum, correlation and drift.");
        records.AddNoise(brief, Record(count, ref interval));
        return new Findings(records.Noise, Declared);
    }

    private RawMessage?[] Record(int count, ref int interval)
    {
        for (int attempt = 1; ; attempt++)
        {
            RawMessage?[] samples = link.Sample(count, interval);
            int heard = samples.Count(sample => sample != null);
            if (heard >= 0.75 * count)
            {
                return samples;
            }

            string problem = $"only {heard} of {count} samples arrived";
            interval =
                attempt < 3
                    ? Spacing(2 * interval)
                    : throw new InputException($"{problem}; use a longer --interval or a faster com2_baud");
            output.WriteLine($"Since {problem}, they are taken again, {interval} ms apart.");
        }
    }

    private bool TryRun(StepSurvey steps)
    {
        try
        {
            steps.Run();
            return true;
        }
        catch (NotSupportedException)
        {
            output.WriteLine("This firmware cannot make a step. Build and flash it again to measure settle_ms.");
            return false;
        }
    }
}
