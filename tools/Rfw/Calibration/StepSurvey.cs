using Rfw.Monitoring;

namespace Rfw.Calibration;

/// <summary>Moves each input by one probe and back, again and for longer until every sensor's answer is clear.</summary>
/// <param name="link">The board, at the start.</param>
/// <param name="records">The readings so far, which these are added to.</param>
/// <param name="shortestInterval">The closest spacing that the link carries, in milliseconds.</param>
/// <param name="output">Hears of each move.</param>
internal sealed class StepSurvey(BoardLink link, SensorRecords records, int shortestInterval, TextWriter output)
{
    // How long a position is held, in seconds: at first, within these bounds, and at the very most.
    private const double ShortestFirstHold = 60;
    private const double LongestFirstHold = 1800;
    private const double LongestHold = 4 * 3600;

    // A hold grows by the first while a sensor is still moving, and by the second, once, if it showed too little.
    private const int Growth = 3;
    private const int Patience = 8;

    // Readings are close together at first, for the quick sensors, and further apart in each later stage of a hold.
    private const double FirstStageSeconds = 15;
    private const int StageGrowth = 4;
    private const int StageReadings = 1500;

    private readonly InputMessage[] _movable =
    [
        .. link.View.Inputs.Take(link.View.Plant!.Inputs).OfType<InputMessage>().Where(input => input.Min < input.Max),
    ];
    private readonly Dictionary<InputMessage, Probe> _probes = [];

    private PlantView View => link.View;

    private IEnumerable<int> Sensors => Enumerable.Range(0, View.Plant!.Sensors);

    /// <exception cref="NotSupportedException">The firmware cannot make a step.</exception>
    public void Run()
    {
        // A hold has a hundred readings at least. A declared response may be lowered only by a hold that would have shown it.
        double settled = Math.Clamp(4 * View.Plant!.SettleMilliseconds / 1000.0, ShortestFirstHold, LongestFirstHold),
            responded = Math.Min(3 * records.Declared.Max(sensor => sensor.ResponseMilliseconds) / 1000.0, LongestHold),
            first = Math.Max(Math.Max(settled, responded), 0.1 * shortestInterval),
            hold = first;
        while (_movable.Select(i => Need(i, first, hold)).FirstOrDefault(need => need != null) is var (input, seconds, why))
        {
            hold = Math.Max(hold, seconds);
            output.Write(why == "" ? "" : $"  {why}.\n");
            output.WriteLine($"Moving {input.Name} by one probe and back, for {Text.Duration(2 * hold)}.");
            _probes[input] = Make(input, hold);
            records.FindSteps();
        }
    }

    public SensorMotion[] Motions() =>
        [
            .. Sensors.Select(i => new SensorMotion(
                [.. _probes.Select(probe => new ProbeEffect(probe.Key.Name, probe.Value.Times, Response(probe.Value, i)))],
                records.Noise[i]
            )),
        ];

    // How long an input's next probe must be held, and why; null if it needs no other.
    private (InputMessage Input, double Seconds, string Why)? Need(InputMessage input, double first, double longest)
    {
        if (!_probes.TryGetValue(input, out Probe? probe))
        {
            return (input, first, "");
        }

        bool IsTimed(int sensor) => _probes.Values.Any(made => Response(made, sensor).Outcome == StepOutcome.Timed);
        foreach (int i in Sensors.Where(i => probe.Seconds < LongestHold && Response(probe, i).Outcome == StepOutcome.Moving))
        {
            return (input, Math.Min(Growth * probe.Seconds, LongestHold), $"{View.SensorName(i)} was still moving");
        }

        // Whether a sensor answers any input is known only once each has been moved.
        bool all = _movable.All(_probes.ContainsKey);
        foreach (int i in Sensors.Where(i => all && Response(probe, i).Outcome == StepOutcome.Faint))
        {
            // An effect that is as slow as the slowest so far would not have shown in a shorter hold.
            double wanted = Math.Min(Math.Max(longest, IsTimed(i) ? 0 : Patience * first), LongestHold);
            if (probe.Seconds < wanted)
            {
                return (input, wanted, $"{View.SensorName(i)} showed too little response to {input.Name}");
            }
        }

        return null;
    }

    // A response is worked out again only when more is known of the sensor's noise or its steps.
    private ProbeResponse Response(Probe probe, int sensor)
    {
        SensorNoise noise = records.Noise[sensor];
        if (!probe.Responses.TryGetValue(noise, out ProbeResponse? response))
        {
            response = new ProbeResponse(Record(probe.There, sensor), Record(probe.Back, sensor), noise);
            probe.Responses[noise] = response;
        }

        return response;
    }

    // The level before a step is that of the last tenth of the record before it.
    private StepRecord Record(Step step, int sensor)
    {
        long from = step.Earlier[^1].Milliseconds - ((step.Earlier[^1].Milliseconds - step.Earlier[0].Milliseconds) / 10);
        Reading[] Read(IEnumerable<RawMessage> samples) => [.. samples.Select(s => records.Read(s, sensor, step.Arrived))];
        return new StepRecord(
            records.Noise[sensor].Level(Read(step.Earlier.Where(sample => sample.Milliseconds >= from))).Mean,
            Read(step.Samples),
            (step.Arrived - step.Began) / 1000.0
        );
    }

    private Probe Make(InputMessage input, double seconds)
    {
        Step there = Hold(input.Max - input.Start >= input.Start - input.Min ? input.Index + 1 : -input.Index - 1, seconds);
        double probed = View.Position[input.Index];
        Step back = Hold(0, seconds);
        double times = View.Plant!.Inputs * (input.Max - input.Min) / Math.Abs(View.Position[input.Index] - probed);
        return new Probe(seconds, times, there, back);
    }

    private Step Hold(int target, double seconds)
    {
        IReadOnlyList<RawMessage> Stream(double stage) =>
            link.Stream(Survey.Spacing(Math.Max(shortestInterval, 1000 * Math.Min(stage, seconds) / StageReadings)));

        // Sampling begins first, so that the host's delay hides none of the response.
        IReadOnlyList<RawMessage> stream = Stream(FirstStageSeconds);
        (long began, long arrived) = link.Move(target);
        List<RawMessage> samples = [];
        for (double stage = FirstStageSeconds; ; stage *= StageGrowth)
        {
            link.WaitUntil(arrived + (long)(1000 * Math.Min(stage, seconds)));
            IReadOnlyList<RawMessage> ended = stream;
            stream = stage < seconds ? Stream(StageGrowth * stage) : stream;
            samples.AddRange(ended.Where(sample => sample.Milliseconds >= arrived));
            if (stage >= seconds)
            {
                break;
            }
        }

        // No part of the record may be missing.
        if (samples.DistinctBy(sample => Math.Min(7, (int)((sample.Milliseconds - arrived) / (125 * seconds)))).Count() < 8)
        {
            throw new InputException("too few samples arrived during a step; use a longer --interval or a faster com2_baud");
        }

        var step = new Step(records.Last, [.. samples], began, arrived);
        records.Add(step.Samples);
        return step;
    }

    private sealed record Step(RawMessage[] Earlier, RawMessage[] Samples, long Began, long Arrived);

    private sealed record Probe(double Seconds, double Times, Step There, Step Back)
    {
        public Dictionary<SensorNoise, ProbeResponse> Responses { get; } = [];
    }
}
