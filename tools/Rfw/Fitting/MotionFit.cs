using MathNet.Numerics.Statistics;
using Rfw.Plants;
using Rfw.Simulation;
using SettingsCheck = ReliableFW.Nano.SettingsCheck;

namespace Rfw.Fitting;

/// <summary>Makes one sensor's proposal from a log of the plant in motion, or withholds it.</summary>
internal sealed class MotionFit
{
    public const string WhatToLog =
        "Log with a time column, from rest. Step each input up and down to three or more values, one input at a time, and hold one step of each until the reading levels off.";

    // Standard errors in each margin.
    private const double Errors = 2;

    // A response is withheld if it could be this many times as long as it seems.
    private const double MostResponseDoubt = 2.5;

    private const double LeastOvershoot = 0.01;

    // The rows whose mean residual is taken for the formula's own error.
    private const int Window = 10;

    // No fewer are needed in a response, and more than the log's own rate are not known to be independent.
    private const int ReadingsInAResponse = 100;

    private readonly SettledFit _settled;
    private readonly LagData _data;
    private readonly LagSearch _search;
    private readonly LagFit _fit;
    private readonly PolynomialFit _polynomial;
    private readonly int[] _inputs;
    private readonly int _degree;
    private readonly double _response;

    public MotionFit(SettledFit settled, LagData data, LagSearch search)
    {
        (_settled, _data, _search, _fit) = (settled, data, search, search.Best);
        _inputs = data.InputsOf(_fit.Model);
        _response = _inputs.Max(input => ResponseOf(_fit.Model, input));
        _degree = _fit.Model.Terms.Max(term => data.Basis.Terms[term].Degree);
        _polynomial = PolynomialAmong(_fit, _degree + 1);
    }

    private DraftSensor Sensor => _settled.Sensor;

    private double Spacing => _data.Series.Spacing;

    private IEnumerable<LagFit> Fits => new[] { _fit, _search.Bent }.Distinct();

    // The rows are too far apart to show the response's form.
    private bool IsQuick => _response < Spacing;

    public SensorProposal Propose()
    {
        double longest = IsQuick ? 2 * Spacing : Fits.Max(LongestResponse),
            doubt = Math.Max(Errors * Fits.Max(StandardError), _search.Disagreement());
        if (Distrust(longest, doubt) is { } why)
        {
            return SensorProposal.Withheld(Sensor, why, WhatToLog);
        }

        (Residuals residuals, Residuals noise) = (new(), new());
        foreach ((int k, double residual) in _fit.Residuals.Index())
        {
            // What neighbouring rows share is the formula's error, and what they do not is noise.
            residuals.Add(_data.Read[k].Line, residual);
            double change = residual - _fit.Residuals[k == 0 ? 1 : k - 1];
            noise.Add(_data.Read[k].Line, _fit.IsCorrelated ? change / Math.Sqrt(2) : residual);
        }

        double step = ReadingSteps.Of(_settled.Readings, noise.Deviation),
            response = Math.Ceiling(Margins.Above(longest));
        return new(Sensor, [.. FitWords.Warnings(_polynomial, residuals), .. Warnings()])
        {
            Simulate = _polynomial.Source,
            Dynamics = IsQuick ? null : Simulated(response),
            Noise = Margins.Noise(Sensor, noise.Deviation * noise.Deviation, ((noise.Count - _fit.Size) / 2) + 1, noise, step),
            Tolerance = _fit.IsCorrelated ? Math.Max(Sensor.Tolerance, Margins.Above(Misfit())) : null,
            Curvature = Curvature(),
            ResponseMilliseconds = response,
            Overshoot = IsQuick ? null : Overshoot(),
            Resolution = step > 0 ? step : null,
            SampleMilliseconds = IsQuick ? null : Math.Min(Spacing, response / ReadingsInAResponse),
            Remarks = [.. FitWords.Remarks(Sensor, _polynomial, residuals, _data.Deviation), .. Remarks(longest, doubt)],
            Gaps = _settled.Gaps,
        };
    }

    private static string Time(double milliseconds) => Text.Duration(milliseconds / 1000);

    private static double ResponseOf(LagModel model, int input) => StepShape.Of(model.ResponseTo(input)).ResponseMilliseconds;

    private PolynomialFit PolynomialAmong(LagFit fit, int degree) =>
        new(_data.Basis, fit.ForTerms(Math.Max(2, degree)).With(fit.Model.Terms), _data.Mean);

    // A few steps barely determine the next degree, which could then be anything. It is taken to bend no more than those below.
    private ProposedCurvature? Curvature()
    {
        ProposedCurvature? withNextDegree = Margins.Curvature(_polynomial, _fit.Inflation),
            doubled = withNextDegree == null ? null : Margins.Curvature(PolynomialAmong(_fit, _degree), _fit.Inflation)?.Doubled;
        return doubled?.Single < withNextDegree?.Single ? doubled : withNextDegree;
    }

    private double StandardError(LagFit fit) => Math.Sqrt(fit.Inflation) * PolynomialAmong(fit, _degree).StandardError();

    private double LongestResponse(LagFit fit) =>
        _inputs.Max(input =>
            ResponseOf(fit.Model, input)
            * Math.Exp(Errors * fit.StandardError(model => Math.Log(ResponseOf(model, input) + Spacing)))
        );

    private string? Distrust(double longest, double doubt)
    {
        double[] values = [.. _data.Read.Select(moment => _fit.Settled(moment.Positions[(int)Hold.Settled]))];
        string lasts = $"The log cannot tell lag from shape: it lasts {Time(_data.Series.Duration)}, and";
        return _polynomial.Degree == 0
                ? "The reading moves, but the log does not show which input moved it. It may have begun after the step."
            : !IsQuick && _search.ShapeFitsToo ? $"{lasts} a bend with no lag fits it too."
            : !IsQuick && (longest > MostResponseDoubt * _response || _response > 2 * _data.Series.Duration)
                ? $"{lasts} the response could take {Time(longest)}."
            : doubt > Margins.MostDoubt * (values.Max() - values.Min())
                ? $"{lasts} the settled values could be wrong by {Sensor.Amount(doubt)}."
            : Math.Sqrt(_fit.Variance) > Margins.MostDoubt * _data.Deviation && _fit.Inflation > Window
                ? $"The best one misses by {Sensor.Amount(Math.Sqrt(_fit.Variance))}, which is more than noise: the plant drifts, oscillates, or answers something that the log lacks."
            : Margins.Above(longest) > SettingsCheck.LongestResponse
                ? $"Its response would be {Time(_response)}, and may be a week at most. Check --time-unit."
            : null;
    }

    private double Misfit() => _fit.Residuals.MovingAverage(Window).Skip(Window - 1).MaximumAbsolute();

    // A sensor is simulated with one response: the strongest input's, unless `rfw check` would then call the declared one slow.
    private Dynamics Simulated(double declared) =>
        _fit.Model.ResponseTo(_inputs.Where(input => 3.5 * ResponseOf(_fit.Model, input) > declared).MaxBy(_fit.Strength));

    // However little the simulated sensor overshoots, `rfw check` wants it declared.
    private double Overshoot() =>
        Stray(_fit.Model) is var fitted
        && (fitted >= LeastOvershoot || _inputs.Any(i => _fit.Model.ResponseTo(i).Overshoot?.Share > 0))
            ? Math.Min(Margins.Above(Math.Max(LeastOvershoot, fitted + (Errors * _fit.StandardError(Stray)))), 10)
            : 0;

    // The worst move is one input's own, or two whose effects cancel in the end but come at different speeds.
    private double Stray(LagModel model)
    {
        LaggedResponse[] steps = [.. _inputs.Select(input => new LaggedResponse(model.ResponseTo(input)))];
        Array.ForEach(steps, step => step.Add(1));
        double stray = _inputs.Max(input => StepShape.Of(model.ResponseTo(input)).Overshoot);
        for (double time = 0, stride = Spacing / 100; time < 2 * _response; time += stride, stride *= 1.02)
        {
            Array.ForEach(steps, step => step.Advance(stride));
            stray = Math.Max(stray, (steps.Max(step => step.Behind) - steps.Min(step => step.Behind)) / 2);
        }

        return stray;
    }

    private IEnumerable<string> Remarks(double longest, double doubt)
    {
        string took = IsQuick
            ? $"It settles between rows, which are {Time(Spacing)} apart; a faster log would give a shorter response_ms"
            : $"Its response is {Time(_response)}, and at most {Time(longest)}";
        yield return $"Fitted in motion, over {Time(_data.Series.Duration)}. {took}. If the plant has this form, the settled values are good to {Sensor.Amount(doubt)}.";
        if (_fit.Model.Beginning == Beginning.AtRest)
        {
            yield return "The plant seems to have been at rest when the log began, and the fit takes it so.";
        }

        if (_fit.Model.SplitParts.Any())
        {
            yield return "The inputs act at different speeds. response_ms and overshoot cover them all, and the simulated lags are one input's.";
        }
    }

    private IEnumerable<string> Warnings()
    {
        if (!_data.Series.TurnsBack)
        {
            yield return "No input goes both up and down, so a bend could pass for part of the lag. Log the way back too.";
        }

        if (_data.Series.IsCut)
        {
            yield return $"The inputs jump so often that only the log up to line {_data.Series.Moments[^1].Line} is fitted.";
        }
    }
}
