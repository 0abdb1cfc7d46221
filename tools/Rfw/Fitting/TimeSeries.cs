namespace Rfw.Fitting;

/// <summary>When the inputs in a row of a log were in force.</summary>
internal enum Hold
{
    /// <summary>From that row until the next.</summary>
    After,

    /// <summary>Since the row before: the logger sets them, waits, and then reads.</summary>
    Before,

    /// <summary>For so long that the reading had settled.</summary>
    Settled,
}

/// <summary>
/// One sensor's history, in bounded memory. Of a long log it keeps each jump of the inputs, rows ever further apart after it,
/// and the inputs' means between them.
/// </summary>
/// <param name="inputs">The plant's.</param>
/// <param name="sensor">Whose readings it keeps.</param>
/// <param name="readings">How many the log has.</param>
/// <param name="timed">False to take the rows as a second apart.</param>
internal sealed class TimeSeries(DraftInput[] inputs, int sensor, int readings, bool timed)
{
    public const int Capacity = 4000;

    private const int Unthinned = 1500;

    // As a share of an input's range.
    private const double Jump = 0.05;

    private readonly int _stride = ((readings - 1) / Unthinned) + 1;
    private readonly List<Moment> _moments = [];
    private readonly double[] _afterSum = new double[inputs.Length];
    private readonly double[] _beforeSum = new double[inputs.Length];
    private LogRow? _previous;
    private int _rows;
    private int _ticks;
    private double _logTicks;
    private int _sinceKept;
    private int _sinceJump;

    public IReadOnlyList<Moment> Moments => _moments;

    /// <summary>Whether the log went on after the capacity was reached.</summary>
    public bool IsCut { get; private set; }

    /// <summary>In milliseconds.</summary>
    public double Duration => _moments[^1].Time - _moments[0].Time;

    /// <summary>The usual time between the log's rows. It is a geometric mean, which a pause of the logger barely moves.</summary>
    public double Spacing => Math.Exp(_logTicks / _ticks) * _ticks / (_rows - 1);

    /// <summary>Whether an input goes both up and down, which is what best tells a lag from a bend.</summary>
    public bool TurnsBack => Enumerable.Range(0, inputs.Length).Any(j => Goes(j, 1) && Goes(j, -1));

    public void Add(LogRow row)
    {
        if (_moments.Count == Capacity)
        {
            IsCut = true;
            return;
        }

        row = timed ? row : row with { Time = 1000.0 * _rows };
        LogRow previous = _previous ?? row;
        if (row.Time > previous.Time)
        {
            (_ticks, _logTicks) = (_ticks + 1, _logTicks + Math.Log(row.Time - previous.Time));
        }

        bool jumped = _previous == null;
        for (int j = 0; j < inputs.Length; j++)
        {
            _afterSum[j] += previous.Position[j] * (row.Time - previous.Time);
            _beforeSum[j] += row.Position[j] * (row.Time - previous.Time);
            jumped |= Math.Abs(row.Position[j] - previous.Position[j]) > Jump * inputs[j].Range;
        }

        (_previous, _rows, _sinceJump) = (row, _rows + 1, jumped ? 0 : _sinceJump + 1);
        if (jumped || (!double.IsNaN(row.Readings[sensor]) && ++_sinceKept >= Math.Min(_stride, _sinceJump / 2)))
        {
            double span = _moments.Count == 0 ? 0 : row.Time - _moments[^1].Time;
            double[] Mean(double[] sums, LogRow instead) => span > 0 ? [.. sums.Select(sum => sum / span)] : instead.Position;
            double[][] positions = [Mean(_afterSum, previous), Mean(_beforeSum, row), row.Position];
            _moments.Add(new Moment(row.Line, row.Time, row.Readings[sensor], positions));
            Array.Clear(_afterSum);
            Array.Clear(_beforeSum);
            _sinceKept = 0;
        }
    }

    private bool Goes(int input, int direction)
    {
        double lowest = double.PositiveInfinity;
        foreach (double value in _moments.Select(moment => direction * moment.Positions[(int)Hold.Settled][input]))
        {
            lowest = Math.Min(lowest, value);
            if (value - lowest > Jump * inputs[input].Range)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A reading, or NaN, and for each <see cref="Hold"/> where the inputs were since the last moment.</summary>
    internal sealed record Moment(int Line, double Time, double Reading, double[][] Positions);
}
