using MathNet.Numerics.Statistics;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Fitting;

/// <summary>A sensor's history as the columns of a regression: what each term or initial state adds to each reading.</summary>
internal sealed class LagData
{
    private readonly double[] _times;
    private readonly bool[] _isRead;
    private readonly Dictionary<(int Term, Hold Hold), double[]> _signals = [];

    public LagData(TimeSeries series, Basis basis)
    {
        (Series, Basis) = (series, basis);
        _times = [.. series.Moments.Select(moment => moment.Time)];
        _isRead = [.. series.Moments.Select(moment => !double.IsNaN(moment.Reading))];
        Read = [.. series.Moments.Where(moment => !double.IsNaN(moment.Reading))];
        (Mean, Deviation) = Read.Select(moment => moment.Reading).MeanStandardDeviation();
        Values = [.. Read.Select(moment => moment.Reading - Mean)];
    }

    public TimeSeries Series { get; }

    public Basis Basis { get; }

    /// <summary>The moments that have a reading.</summary>
    public TimeSeries.Moment[] Read { get; }

    public double Mean { get; }

    public double Deviation { get; }

    /// <summary>The readings less their mean.</summary>
    public double[] Values { get; }

    /// <summary>The input whose response a term takes: the one with the highest power in it.</summary>
    public int InputOf(int term) => Array.IndexOf(Basis.Terms[term].Powers, Basis.Terms[term].Powers.Max());

    /// <summary>The inputs whose responses a model uses.</summary>
    public int[] InputsOf(LagModel model) => [.. model.Terms.Skip(1).Select(InputOf).Distinct().DefaultIfEmpty()];

    /// <summary>A term's value on the way to each moment.</summary>
    public double[] Signal(int term, Hold hold) =>
        _signals.TryGetValue((term, hold), out double[]? known)
            ? known
            : _signals[(term, hold)] =
            [
                .. Series.Moments.Select(at => Basis.Terms[term].At(Basis.Point(at.Positions[(int)hold]))),
            ];

    public double[] Column(LagModel model, int term) =>
        Follow(term == 0 ? new Dynamics() : model.ResponseTo(InputOf(term)), Signal(term, model.Hold));

    /// <summary>The ways in which what happened before the log can die away.</summary>
    public IEnumerable<double[]> Leftovers(LagModel model)
    {
        if (model.Beginning == Beginning.AtRest)
        {
            return [];
        }

        int[] inputs = InputsOf(model);
        IEnumerable<Dynamics> steps = inputs.Take(model.SplitParts.Any() ? inputs.Length : 1).Select(model.ResponseTo),
            lags = model
                .Parameters.Where(parameter => model.Beginning == Beginning.Moving && parameter.Part != Part.ReboundShare)
                .Select(parameter => new Dynamics { Lags = [Math.Exp(parameter.Value)] });
        double[] stopped = [1, .. new double[_times.Length - 1]];
        return steps.Concat(lags).Select(response => Follow(response, stopped));
    }

    /// <summary>What a sensor with this response reads of a signal, from rest. It is the simulator's own arithmetic.</summary>
    public double[] Follow(Dynamics response, double[] signal)
    {
        var transient = new LaggedResponse(response);
        double[] readings = new double[Values.Length];
        for (int k = 0, at = 0; k < signal.Length; k++)
        {
            if (k > 0 && response.Lags is [_, ..])
            {
                if (signal[k] != signal[k - 1])
                {
                    transient.Add(signal[k] - signal[k - 1]);
                }

                transient.Advance(_times[k] - _times[k - 1]);
            }

            if (_isRead[k])
            {
                readings[at++] = signal[k] - transient.Behind;
            }
        }

        return readings;
    }
}
