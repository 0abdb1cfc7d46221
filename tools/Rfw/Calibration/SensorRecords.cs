using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <summary>The samples that a survey has taken, and what they say so far of each sensor's noise and steps.</summary>
/// <param name="declared">Each sensor as the plant describes it.</param>
/// <param name="valueOf">A sensor's value in a sample.</param>
internal sealed class SensorRecords(SensorMessage[] declared, Func<RawMessage, int, double> valueOf)
{
    // Steps show in far fewer records than a large plant has, and memory is kept within bounds.
    private const int MostRecords = 128;

    private readonly Queue<RawMessage[]> _records = new();
    private RawMessage?[] _brief = [];
    private RawMessage?[] _long = [];

    public SensorMessage[] Declared => declared;

    public SensorNoise[] Noise { get; private set; } = [];

    /// <summary>The latest record.</summary>
    public RawMessage[] Last { get; private set; } = [];

    public Reading Read(RawMessage? sample, int sensor, long since = 0) =>
        sample == null ? Reading.Lost : new Reading((sample.Milliseconds - since) / 1000.0, valueOf(sample, sensor));

    /// <summary>Adds a record that was taken while the actuators stood still.</summary>
    public void Add(RawMessage[] record)
    {
        _records.Enqueue(Last = record);
        if (_records.Count > MostRecords)
        {
            _records.Dequeue();
        }
    }

    /// <summary>Adds the two records of the noise, with null for each lost sample, in place of any earlier two.</summary>
    public void AddNoise(RawMessage?[] brief, RawMessage?[] watch)
    {
        (_brief, _long) = (brief, watch);
        Add([.. brief.OfType<RawMessage>()]);
        Add([.. watch.OfType<RawMessage>()]);
        Noise = [.. declared.Select(sensor => Analyse(sensor, StaircaseOf(sensor.Index)))];
    }

    /// <summary>Looks for each sensor's steps in all the records, and judges its noise again if they are news.</summary>
    public void FindSteps() =>
        Noise =
        [
            .. Noise.Select(
                (noise, i) => StaircaseOf(i) is var found && found == noise.Staircase ? noise : Analyse(declared[i], found)
            ),
        ];

    private Staircase? StaircaseOf(int sensor)
    {
        Func<RawMessage, int> counts = CountsOf(sensor);
        return Staircase.Find([.. _records.Select(r => r.Select(s => (counts(s), valueOf(s, sensor))).ToArray())]);
    }

    // A user's own sensor has no counts, so its values are put on a grid several times finer than the least gap between them.
    private Func<RawMessage, int> CountsOf(int sensor)
    {
        IEnumerable<RawMessage> samples = _records.SelectMany(record => record);
        if (samples.Any(sample => sample.Counts[sensor] != 0))
        {
            return sample => (int)sample.Counts[sensor];
        }

        double[] values = [.. samples.Select(sample => valueOf(sample, sensor)).Distinct().Order()];
        double grid = values.Length < 2 ? 1 : Math.Max(values.Zip(values[1..], (a, b) => b - a).Min() / 8, (values[^1] - values[0]) / 1e8);
        return sample => (int)Math.Round((valueOf(sample, sensor) - values[0]) / grid);
    }

    private SensorNoise Analyse(SensorMessage sensor, Staircase? staircase)
    {
        bool seen = staircase is { Certain: true };
        NoiseAnalysis Of(RawMessage?[] samples) =>
            new(
                [.. samples.Select(sample => Read(sample, sensor.Index))],
                CountSize([.. samples.OfType<RawMessage>()], sensor.Index),
                seen ? staircase!.Step : sensor.Resolution,
                seen
            );
        return new SensorNoise(Of(_brief), Of(_long)) { Staircase = staircase, DeclaredDrift = sensor.Drift };
    }

    private double CountSize(RawMessage[] samples, int sensor)
    {
        double counts = samples.Max(s => s.Counts[sensor]) - samples.Min(s => s.Counts[sensor]);
        return counts > 0 ? (samples.Max(s => valueOf(s, sensor)) - samples.Min(s => valueOf(s, sensor))) / counts : 0;
    }
}
