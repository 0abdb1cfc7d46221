using MathNet.Numerics.Statistics;
using Rfw.Formulas;

namespace Rfw.Fitting;

/// <summary>Fits one sensor to a sample of a log as settled readings, is shown every row, and then makes its proposal.</summary>
internal sealed class SettledFit
{
    // Errors that follow each other this closely, and are this share of the readings' deviation, are no noise.
    private const double Smooth = 0.8;
    private const double Large = 0.1;

    private readonly DraftPlant _plant;
    private readonly int _sensor;
    private readonly LogRow[] _sample;
    private readonly Formula _formula;
    private readonly Residuals _residuals = new();

    public SettledFit(DraftPlant plant, int sensor, LogRow[] sample)
    {
        (_plant, _sensor, _sample) = (plant, sensor, sample);
        Polynomial = PolynomialFit.Of(plant.Inputs, sample, sensor);
        _formula = Polynomial.ToFormula();
    }

    public PolynomialFit Polynomial { get; }

    public DraftSensor Sensor => _plant.Sensors[_sensor];

    public double[] Readings => [.. _sample.Select(row => row.Readings[_sensor])];

    public string[] Gaps => Coverage.Gaps(_plant.Inputs, _sample);

    public bool IsCorrelated => _residuals.Correlation > Math.Max(0.2, 4 / Math.Sqrt(_residuals.Count));

    public void See(LogRow row)
    {
        if (!double.IsNaN(row.Readings[_sensor]))
        {
            // What a cut formula lacks is not noise.
            double fitted = Polynomial.CutDeviation == null ? _formula.At(row.Position) : Polynomial.At(row.Position);
            _residuals.Add(row.Line, row.Readings[_sensor] - fitted);
        }
    }

    public SensorProposal Propose()
    {
        double[] readings = Readings;
        double spread = readings.PopulationStandardDeviation(),
            correlation = IsCorrelated ? Math.Min(_residuals.Correlation, 0.99) : 0,
            inflation = (1 + correlation) / (1 - correlation),
            step = ReadingSteps.Of(readings, _residuals.Deviation);
        string correlated =
            $"Neighbouring rows miss the formula in the same way, so their errors are correlated ({Text.Number(_residuals.Correlation, 2)}): the plant drifts, had not settled, or has a shape that the formula misses.";
        if (correlation > Smooth && _residuals.Deviation > Math.Max(Large * spread, step))
        {
            string why = $"The best one misses by {Sensor.Amount(_residuals.Deviation)}. {correlated}";
            return SensorProposal.Withheld(Sensor, why, MotionFit.WhatToLog);
        }

        double doubt = 2 * Math.Sqrt(inflation) * Polynomial.StandardError();
        if (doubt > Margins.MostDoubt * (readings.Max() - readings.Min()))
        {
            return SensorProposal.Withheld(
                Sensor,
                $"Where the log has few rows or none, the best one could be wrong by {Sensor.Amount(doubt)}.",
                "Log more of the inputs' ranges if that is safe, or narrow them to what the log covers."
            ) with
            { Gaps = Gaps };
        }

        string[] warnings = IsCorrelated ? [$"{correlated} Log settled readings, further apart."] : [];
        return new(Sensor, [.. FitWords.Warnings(Polynomial, _residuals), .. warnings])
        {
            Simulate = Polynomial.Source,
            Noise = Margins.Noise(Sensor, Polynomial.Chosen.Variance, Polynomial.Chosen.Freedom, _residuals, step),
            Curvature = Margins.Curvature(Polynomial, inflation),
            Resolution = step > 0 ? step : null,
            Remarks = [.. FitWords.Remarks(Sensor, Polynomial, _residuals, spread)],
            Gaps = Gaps,
        };
    }
}
