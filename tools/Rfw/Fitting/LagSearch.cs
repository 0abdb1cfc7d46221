namespace Rfw.Fitting;

/// <summary>Chooses stepwise between settled readings and the simplest response that explains a log.</summary>
internal sealed class LagSearch
{
    // What each fitted number must add to twice the log likelihood. Noise alone adds that once in 200 times.
    private const double Price = 8;

    // Most inputs have some effect, while a bend easily mimics a missing lag or a draught.
    private const double SlopePrice = Price / 4;
    private const double BendPrice = 2 * Price;

    // A model with one more number, which fits two standard errors worse, is still a rival.
    private const double Plausible = Price + 4;

    private const int MostRounds = 10;

    // Beyond this many, the inputs share one response.
    private const int MostOwnResponses = 6;

    // A response with a slow tail, and one that overshoots: its share, and its lags as multiples of the one fitted so far.
    private static readonly (double Share, double Lag, double ReboundLag)[] Rebounds = [(-0.4, 0.4, 3), (0.4, 1.5, 15)];

    private readonly LagData _data;
    private readonly LagFit _settled;
    private readonly List<LagFit> _oneLag = [];

    /// <param name="data">The log.</param>
    /// <param name="settledTerms">The polynomial that suits it if every row had settled.</param>
    public LagSearch(LagData data, int[] settledTerms)
    {
        _data = data;
        _settled = new LagFit(data, new LagModel(settledTerms, Hold.Settled, []));
        LagFit[] starts =
        [
            .. new[] { data.Basis.UpTo(1), data.Basis.UpTo(2), settledTerms }
                .DistinctBy(terms => string.Join(' ', terms))
                .Select(terms => OneLag(new LagModel(terms, Hold.After, []))),
        ];

        // Most logs of settled readings end here.
        bool nothingLeft = !_settled.IsCorrelated && starts.Max(EvidenceOfLag) < Price / 2;
        Best = nothingLeft ? _settled : Better(_settled, Better(Improved(starts.Aggregate(Better)), Improved(Rich())));
        Bent =
            InMotion && !data.Series.TurnsBack
                ? new LagFit(data, WithTerms(Best.Model, [.. Best.Model.Terms.Union(data.Basis.UpTo(2)).Order()])).Refined()
                : Best;
    }

    public LagFit Best { get; }

    /// <summary>The best, but free to bend if the log goes only one way. A bend can then hide in too short a lag.</summary>
    public LagFit Bent { get; }

    public bool InMotion => Best != _settled;

    /// <summary>Whether a polynomial with no lag follows the readings as closely, though with more terms.</summary>
    public bool ShapeFitsToo => EvidenceOfLag(Best) < Price;

    /// <summary>Whether the lag is so much the better account that settled readings are no rival.</summary>
    public bool RulesOutSettled => InMotion && Advantage(Best, _settled) >= Plausible;

    /// <summary>The most that a model which fits about as well settles away from the best, where the log has been.</summary>
    public double Disagreement()
    {
        double[][] positions =
        [
            .. _data.Read.Where((_, at) => at % ((_data.Read.Length / 100) + 1) == 0).Append(_data.Read[^1])
                .Select(moment => moment.Positions[(int)Hold.Settled]),
        ];
        return _oneLag
            .Append(_settled)
            .Where(rival => rival != Best && Advantage(Best, rival) < Plausible)
            .Append(Bent)
            .SelectMany(rival => positions.Select(position => Math.Abs(rival.Settled(position) - Best.Settled(position))))
            .DefaultIfEmpty()
            .Max();
    }

    // Twice the log of the likelihood ratio, counting only the rows that are worth an independent one.
    private static double Evidence(LagFit fit, LagFit other) =>
        Freedom(fit, other) * Math.Log(other.Variance / fit.Variance) / Math.Sqrt(fit.Inflation * other.Inflation);

    private static int Freedom(LagFit fit, LagFit other) => Math.Max(0, fit.Residuals.Length - Math.Max(fit.Size, other.Size));

    // An F-test, on the lagged fit's residuals alone. The settled fit's hold the lag, and would hide it as their correlation.
    private double EvidenceOfLag(LagFit fit) => Freedom(fit, _settled) * ((_settled.Variance / fit.Variance) - 1) / fit.Inflation;

    private double Advantage(LagFit fit, LagFit other) =>
        other == _settled ? EvidenceOfLag(fit) - (Price * (fit.Size - other.Size))
        : fit == _settled ? -Advantage(other, fit)
        : Evidence(fit, other) - Cost(fit) + Cost(other);

    private double Cost(LagFit fit) =>
        (Price * (fit.Size - fit.Model.Terms.Length))
        + fit.Model.Terms.Sum(term => _data.Basis.Terms[term].Degree <= 1 ? SlopePrice : BendPrice);

    private LagFit Better(LagFit first, LagFit second) => Advantage(second, first) > 0 ? second : first;

    // Over lags from a tenth of a row to twice the log, so that no local minimum is taken for the best.
    private LagFit OneLag(LagModel model)
    {
        List<LagFit> fits = [];
        for (double lag = _data.Series.Spacing / 10; lag < 2 * _data.Series.Duration; lag *= 2)
        {
            fits.Add(new LagFit(_data, model.With(Part.Lag, lag)));
            if (lag < 4 * _data.Series.Spacing)
            {
                fits.Add(new LagFit(_data, model.With(Part.Lag, lag) with { Hold = Hold.Before }));
            }
        }

        _oneLag.AddRange(fits);
        _oneLag.Add(fits.MinBy(fit => fit.Variance)!.Refined());
        return _oneLag[^1];
    }

    // Adding one part at a time can stop short, with a bend in place of a lag. So a second search begins with many, and prunes.
    private LagFit Rich()
    {
        double lag = _data.Series.Duration / 4;
        LagModel model = new LagModel(_data.Basis.UpTo(1), Hold.After, []).With(Part.Lag, lag).With(Part.SecondLag, lag / 8);
        LagFit shared = Better(
            new LagFit(_data, model).Refined(),
            new LagFit(_data, model with { Beginning = Beginning.Stepped }).Refined()
        );
        int[] inputs = _data.InputsOf(model);
        return inputs.Length is > 1 and <= MostOwnResponses
            ? new LagFit(_data, shared.Model.Split(Part.SecondLag, inputs)).Refined()
            : shared;
    }

    private LagFit Improved(LagFit fit)
    {
        for (int round = 0; round < MostRounds; round++)
        {
            LagFit best = Changes(fit).Select(model => new LagFit(_data, model).Refined()).MaxBy(next => Advantage(next, fit))!;
            if (!(Advantage(best, fit) > 1))
            {
                break;
            }

            fit = best;
        }

        return fit;
    }

    // Every model that differs from the fit's in one thing.
    private IEnumerable<LagModel> Changes(LagFit fit)
    {
        LagModel model = fit.Model;
        int degree = Math.Min(model.Terms.Max(term => _data.Basis.Terms[term].Degree) + 2, Term.HighestDegree);
        int[] terms = _data.Basis.Choose(fit.ForTerms(degree), degree, fit.Inflation);
        return
        [
            model with { Hold = model.Hold == Hold.After ? Hold.Before : Hold.After },
            .. Enum.GetValues<Beginning>().Except([model.Beginning]).Select(beginning => model with { Beginning = beginning }),
            .. new[] { terms, [.. terms.Union(_data.Basis.UpTo(1)).Order()], _data.Basis.UpTo(1) }
                .Where(set => set is [0, ..] && !set.SequenceEqual(model.Terms))
                .DistinctBy(set => string.Join(' ', set))
                .Select(set => WithTerms(model, set)),
            .. Responses(model),
        ];
    }

    // An input that comes or goes brings or takes its own parts of the response.
    private LagModel WithTerms(LagModel model, int[] terms) =>
        model.SplitParts.Aggregate(model with { Terms = terms }, (changed, part) => changed.Split(part, _data.InputsOf(changed)));

    private IEnumerable<LagModel> Responses(LagModel model)
    {
        int[] inputs = _data.InputsOf(model);
        double lag = Math.Max(model.ResponseTo(inputs[0]).Lags![0], _data.Series.Spacing / 2);
        foreach ((Part part, Part other) in new[] { (Part.SecondLag, Part.DeadTime), (Part.DeadTime, Part.SecondLag) })
        {
            yield return model.Has(part) ? model.Without(part) : model.With(part, lag / 8);
            if (!model.Has(part) && model.Has(other))
            {
                yield return model.Without(other).With(part, lag / 8);
            }
        }

        IEnumerable<LagModel> rebounds = model.Has(Part.ReboundShare)
            ? [model.Without(Part.ReboundShare, Part.ReboundLag)]
            : Rebounds.Select(start =>
                model
                    .With(Part.Lag, start.Lag * lag)
                    .With(Part.ReboundShare, start.Share)
                    .With(Part.ReboundLag, start.ReboundLag * lag)
            );
        IEnumerable<LagModel> splits = Enum.GetValues<Part>()
            .Where(part => inputs.Length is > 1 and <= MostOwnResponses && !model.Splits(part))
            .Where(part => model.Has(part) || part is Part.SecondLag or Part.DeadTime)
            .Select(part => (model.Has(part) ? model : model.With(part, lag / 8)).Split(part, inputs));
        IEnumerable<LagModel> joins = model.SplitParts.Select(model.Joined);
        foreach (LagModel changed in rebounds.Concat(splits).Concat(joins))
        {
            yield return changed;
        }
    }
}
