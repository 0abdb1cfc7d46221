using MathNet.Numerics.LinearAlgebra;
using Rfw.Checks;

namespace Rfw.Fitting;

/// <summary>
/// A model's output-error fit, by variable projection: the polynomial and the initial state are linear least squares for any
/// response, and Levenberg-Marquardt steps move the response alone, with Kaufman's Jacobian.
/// </summary>
internal sealed class LagFit
{
    private const int MostSteps = 30;
    private const double Nudge = 1e-4;

    // No model is believed to less than this share of the readings' deviation.
    private const double Exact = 3e-4;

    // The deviation allowed to a parameter of which the log says nothing. It keeps the equations solvable.
    private const double Unknown = 3;

    private readonly LagData _data;
    private readonly double[][] _columns;
    private readonly double[] _coefficients;
    private readonly Lazy<double> _inflation;
    private readonly Lazy<double[][]> _jacobian;

    /// <summary>With the response as it is given.</summary>
    public LagFit(LagData data, LagModel model)
    {
        (_data, Model) = (data, model);
        _columns = [.. model.Terms.Select(term => data.Column(model, term)), .. data.Leftovers(model)];
        Regression fit = Regress(_columns, 0).With(Enumerable.Range(0, _columns.Length));
        _coefficients = [.. _columns.Select((_, at) => fit.Terms.Contains(at) ? fit.Coefficient(at) : 0)];
        Residuals = [.. data.Values];
        AddTo(Residuals, _columns, at => -_coefficients[at]);
        Variance = Residuals.Average(residual => residual * residual) + Math.Pow(Exact * data.Deviation, 2);
        Size = fit.Terms.Count + model.Parameters.Length;
        _inflation = new(FindInflation);
        _jacobian = new(() => [.. model.Parameters.Select((_, at) => Derivative(at))]);
    }

    public LagModel Model { get; }

    public double[] Residuals { get; }

    /// <summary>The residuals' mean square.</summary>
    public double Variance { get; }

    /// <summary>How many numbers were fitted.</summary>
    public int Size { get; }

    /// <summary>How many rows are worth one independent row: the residuals' integrated autocorrelation.</summary>
    public double Inflation => _inflation.Value;

    /// <summary>Whether the residuals are more than independent noise.</summary>
    public bool IsCorrelated => Inflation > 1.5;

    /// <summary>The value at which the model settles.</summary>
    public double Settled(double[] position)
    {
        double[] point = _data.Basis.Point(position);
        return _data.Mean + Model.Terms.Select((term, at) => _coefficients[at] * _data.Basis.Terms[term].At(point)).Sum();
    }

    /// <summary>The size of an input's terms.</summary>
    public double Strength(int input) =>
        Model.Terms.Select((term, at) => term > 0 && _data.InputOf(term) == input ? Math.Abs(_coefficients[at]) : 0).Sum();

    /// <summary>With the best response of this form near this one.</summary>
    public LagFit Refined()
    {
        LagFit best = this;
        double damping = 0.1;
        for (int step = 0; step < MostSteps && damping < 1e4 && Model.Parameters.Length > 0; step++)
        {
            LagFit next = best.Stepped(damping);
            double gain = Residuals.Length * Math.Log(best.Variance / next.Variance);
            (best, damping) = gain > 0 ? (next, damping / 5) : (best, damping * 10);
            if (Math.Abs(gain) < 0.01 * best.Inflation)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>A regression on all terms up to a degree, whose errors allow for the response's and the initial state's.</summary>
    public Regression ForTerms(int degree)
    {
        int[] terms = _data.Basis.UpTo(degree);
        double[][] columns =
        [
            .. terms.Select(term => _data.Column(Model, term)),
            .. _columns.Skip(Model.Terms.Length),
            .. _jacobian.Value,
        ];
        return Regress(columns, Variance * Inflation / (Unknown * Unknown)).Marginal(terms.Length);
    }

    /// <summary>The standard error of a function of the response, by the delta method.</summary>
    public double StandardError(Func<LagModel, double> function)
    {
        Regression fit = Linearised(Variance * Inflation / (Unknown * Unknown));
        double value = function(Model);
        Vector<double> slopes = Vector<double>.Build.DenseOfEnumerable(
            fit.Terms.Select(at => at < _columns.Length ? 0 : (function(Nudged(at - _columns.Length)) - value) / Nudge)
        );
        return Math.Sqrt(Math.Abs(Inflation * (slopes * fit.Covariance() * slopes)));
    }

    private static void AddTo(double[] sum, IEnumerable<double[]> columns, Func<int, double> weight)
    {
        foreach ((int at, double[] column) in columns.Index())
        {
            double factor = weight(at);
            for (int k = 0; k < sum.Length; k++)
            {
                sum[k] += factor * column[k];
            }
        }
    }

    // A ridge holds back the last columns, which are then the parameters' derivatives.
    private Regression Regress(double[][] columns, double ridge)
    {
        double[][] all = [.. columns, _data.Values];
        Matrix<double> products = Matrix<double>.Build.Dense(all.Length, all.Length);
        for (int a = 0; a < all.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                products[a, b] = products[b, a] = UnitBox.Dot(all[a], all[b]);
            }

            products[a, a] += a < columns.Length && a >= columns.Length - Model.Parameters.Length ? ridge : 0;
        }

        return new Regression(products, _data.Values.Length);
    }

    private Regression Linearised(double ridge) =>
        Regress([.. _columns, .. _jacobian.Value], ridge).With(Enumerable.Range(0, _columns.Length + Model.Parameters.Length));

    private LagFit Stepped(double damping)
    {
        Regression fit = Linearised(damping * Variance * Residuals.Length);
        double Step(int at) =>
            fit.Terms.Contains(_columns.Length + at) ? Math.Clamp(fit.Coefficient(_columns.Length + at), -1, 1) : 0;
        double shortest = Math.Log(_data.Series.Spacing / 20),
            longest = Math.Log(20 * _data.Series.Duration);
        return new LagFit(
            _data,
            Model.Moved((parameter, at) =>
                parameter.Part == Part.ReboundShare
                    ? Math.Clamp(parameter.Value + Step(at), -0.99, 8)
                    : Math.Clamp(parameter.Value + Step(at), shortest, longest)
            )
        );
    }

    private LagModel Nudged(int index) => Model.Moved((parameter, at) => parameter.Value + (at == index ? Nudge : 0));

    // Of the fitted readings by one parameter, with the coefficients held.
    private double[] Derivative(int index)
    {
        LagModel nudged = Nudged(index);
        double[] slope = new double[Residuals.Length];
        AddTo(slope, _columns.Skip(1), at => -_coefficients[at + 1] / Nudge);
        AddTo(slope, _data.Leftovers(nudged), at => _coefficients[Model.Terms.Length + at] / Nudge);
        foreach (var group in Model.Terms.Index().Skip(1).GroupBy(term => _data.InputOf(term.Item)))
        {
            (int Index, int Item)[] same = [.. group];
            double[] signal = new double[_data.Series.Moments.Count];
            AddTo(signal, same.Select(term => _data.Signal(term.Item, Model.Hold)), at => _coefficients[same[at].Index]);
            AddTo(slope, [_data.Follow(nudged.ResponseTo(group.Key), signal)], _ => 1 / Nudge);
        }

        return slope;
    }

    // Summed for as long as the correlation stands out of its own scatter.
    private double FindInflation()
    {
        int count = Residuals.Length;
        return 1
            + Enumerable
                .Range(1, count / 4)
                .Select(apart => UnitBox.Dot(Residuals.AsSpan(apart), Residuals) / (count * Variance))
                .TakeWhile(correlation => correlation > 2 / Math.Sqrt(count))
                .Sum(correlation => 2 * correlation);
    }
}
