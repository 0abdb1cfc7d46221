using ReliableFW.Nano;
using Rfw.Checks;
using Rfw.Monitoring;
using Rfw.Plants;

namespace Rfw.Reports;

/// <summary>Finds broken limits in a recording. It sees every line of a run, so thinning hides none.</summary>
internal sealed class Excesses(Plant? plant)
{
    // A mean is past a limit beyond doubt at this many standard errors. No line's mean is trusted to cover more than a block.
    private const double Errors = 5;
    private const int Block = 16;

    // Live readings are unchecked, so the median of this many is judged, which spikes seldom move.
    private const int InARow = 5;

    private const string Overshoot = "overshoot";

    private readonly Boundary[] _limits = plant == null ? [] : Boundary.AllOf(plant);
    private readonly Dictionary<(string Limit, string Witness), (double Excess, long Move, bool StartUp)> _worst = [];
    private ReadingsMessage? _last;
    private double[][] _live = [];
    private bool _startingUp = true;

    // The sensor that the controller itself saw past a limit. It sees every reading, and the recording only a few.
    private string? _overshot;

    public bool AfterStartUp => _worst.Values.Any(worst => !worst.StartUp) || (_overshot != null && !_startingUp);

    /// <summary>Null if nothing was found.</summary>
    public string? Alarm =>
        _worst.Count == 0 && _overshot == null
            ? null
            : (!AfterStartUp ? "LIMIT PASSED IN START-UP, which is untested: " : "LIMIT BROKEN: ")
                + string.Join(
                    "; ",
                    _worst
                        .Select(pair =>
                            $"judged by {pair.Key.Witness}, the plant went {Text.Number(pair.Value.Excess, 3)} past {pair.Key.Limit} "
                            + $"at move {pair.Value.Move}"
                        )
                        .Concat(_overshot == null ? [] : [$"the controller saw {_overshot} past a limit while the plant settled"])
                )
                + ". Before another run, check the sensor, and run rfw check on the plant file.";

    public void Arrived(PositionMessage arrival, double seconds)
    {
        _startingUp &= arrival.Kind is MoveKind.Startup or MoveKind.Fallback;
        foreach (Boundary limit in _limits.Where(_ => arrival.Position.Length == plant!.Settings.Inputs.Length))
        {
            Note((limit.Label, "the plant file's formula"), -limit.Slack(arrival.Position, seconds), 0, arrival);
        }
    }

    public void Faulted(FaultMessage fault) => _overshot ??= fault.Cause == Overshoot ? fault.Source : null;

    public void Read(ReadingsMessage readings, PlantView view)
    {
        long count = readings.Here - (_last?.Move == readings.Move ? _last.Here : 0);
        _last = readings;
        foreach (SensorMessage sensor in view.Sensors.Take(readings.Means.Length).OfType<SensorMessage>())
        {
            Judge(sensor, readings.Means[sensor.Index], Math.Clamp(count, 1, Block), view.Arrival!);
        }
    }

    /// <summary>Only live readings show a plant while it settles. A sensor at fault in any other way is no witness.</summary>
    public void Saw(LiveMessage live, PlantView view)
    {
        _live = view.Fault is null or { Cause: Overshoot } ? [.. _live.TakeLast(InARow - 1), live.Readings] : [];
        foreach (SensorMessage sensor in view.Sensors.OfType<SensorMessage>())
        {
            double[] recent = [.. _live.Where(line => sensor.Index < line.Length).Select(line => line[sensor.Index])];
            if (recent.Length == InARow && recent.All(double.IsFinite))
            {
                Judge(sensor, recent.Order().ElementAt(InARow / 2), 1, view.Arrival!);
            }
        }
    }

    private void Judge(SensorMessage sensor, double mean, long count, PositionMessage at)
    {
        if (mean < sensor.Min || mean > sensor.Max)
        {
            (string side, double level) = mean < sensor.Min ? ("min", sensor.Min) : ("max", sensor.Max);
            string label = $"{sensor.Name} {side} {Text.Number(level)} {sensor.Unit}".TrimEnd();
            double doubt = (Errors * sensor.Noise / Math.Sqrt(count)) + (sensor.Resolution / 2);
            Note((label, "its readings"), Math.Abs(mean - level), doubt, at);
        }
    }

    // Any excess after start-up outranks one within it.
    private void Note((string, string) key, double excess, double doubt, PositionMessage at)
    {
        bool startUp = at.Kind == MoveKind.Startup;
        if (
            excess > doubt
            && _worst.Count <= 4 * (Settings.MaxSensors + Settings.MaxLimits)
            && (!_worst.TryGetValue(key, out var worst) || (!startUp, excess).CompareTo((!worst.StartUp, worst.Excess)) > 0)
        )
        {
            _worst[key] = (excess, at.Move, startUp);
        }
    }
}
