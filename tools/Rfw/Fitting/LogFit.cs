namespace Rfw.Fitting;

/// <summary>
/// Fits every sensor in two passes over a log. The first samples it for a fit as settled readings. The second judges that fit on
/// every row, and keeps each sensor's history, which shows whether the plant was in motion.
/// </summary>
internal static class LogFit
{
    // A lag that could move a settled value by this share of the readings' span is worth a warning.
    private const double Noticeable = 0.05;

    private const string IfSettled = "If every row had settled, add --settled.";

    /// <param name="plant">The names and ranges.</param>
    /// <param name="log">The log.</param>
    /// <param name="settled">The user vouches that every row had settled.</param>
    public static SensorProposal[] Run(DraftPlant plant, PlantLog log, bool settled)
    {
        RowSample[] samples = [.. plant.Sensors.Select(_ => new RowSample(plant.Inputs))];
        foreach (LogRow row in log.Rows())
        {
            for (int i = 0; i < samples.Length; i++)
            {
                if (!double.IsNaN(row.Readings[i]))
                {
                    samples[i].Add(row);
                }
            }
        }

        bool timed = log.Clock is { Fault: null };
        string?[] obstacles = [.. samples.Select((sample, i) => Obstacle(plant, log, i, sample.Rows))];
        (SettledFit Fit, TimeSeries Series)?[] sensors =
        [
            .. samples.Select((sample, i) =>
                obstacles[i] == null
                    ? (new SettledFit(plant, i, sample.Rows), new TimeSeries(plant.Inputs, i, sample.Seen, timed))
                    : ((SettledFit, TimeSeries)?)null
            ),
        ];
        foreach (LogRow row in log.History())
        {
            foreach ((SettledFit Fit, TimeSeries Series)? sensor in sensors)
            {
                sensor?.Fit.See(row);
                sensor?.Series.Add(row);
            }
        }

        return
        [
            .. sensors.Select((sensor, i) =>
                sensor is not var (fit, series) ? new SensorProposal(plant.Sensors[i], [obstacles[i]!])
                : settled ? fit.Propose()
                : Propose(fit, new LagData(series, fit.Polynomial.Basis), log.Clock)
            ),
        ];
    }

    private static string? Obstacle(DraftPlant plant, PlantLog log, int sensor, LogRow[] rows)
    {
        int fewest = PolynomialFit.FewestRows(plant.Inputs.Length);
        return !log.HasSensor(sensor)
                ? $"The log has no column for it. Rename one, or add --column \"{plant.Sensors[sensor].Name}=HEADING\"."
            : rows.Length < fewest ? $"A fit needs {fewest} usable rows, and it has {rows.Length}. Log more positions."
            : rows.All(row => row.Readings[sensor] == rows[0].Readings[sensor])
                ? $"It always reads {Text.Number(rows[0].Readings[sensor])}. Check that it is connected, and log more digits."
            : null;
    }

    // With no usable time, the rows' order stands in for it. That can show a lag, but not measure one.
    private static SensorProposal Propose(SettledFit settled, LagData data, LogClock? clock)
    {
        int fewest = PolynomialFit.FewestRows(data.Basis.Axes.Length);
        if (data.Read.Length < fewest || !(data.Deviation > 0 && data.Series.Duration > 0))
        {
            return settled.Propose();
        }

        var search = new LagSearch(data, [.. settled.Polynomial.Chosen.Terms]);
        string? untimed = clock == null ? "It has no time column; add one, or name it with --column time=HEADING." : clock.Fault;
        if (untimed == null ? search.InMotion : search.RulesOutSettled)
        {
            return untimed == null
                ? new MotionFit(settled, data, search).Propose()
                : SensorProposal.Withheld(
                    settled.Sensor,
                    "The readings trail the inputs, so the log seems to have been taken while the plant moved.",
                    $"{untimed} {IfSettled}"
                );
        }

        double doubt = search.Disagreement(),
            share = doubt / (data.Values.Max() - data.Values.Min());
        string ambiguous =
            $"The log cannot tell lag from shape: with a lag it fits as well, and the settled values differ by {settled.Sensor.Amount(doubt)}.";
        if (share > Noticeable && untimed == null)
        {
            return SensorProposal.Withheld(settled.Sensor, ambiguous, $"{MotionFit.WhatToLog} {IfSettled}");
        }

        SensorProposal proposal = settled.Propose();
        string?[] warnings =
        [
            share > Noticeable ? $"{ambiguous} The formula holds only if every row had settled. If so, add --settled." : null,
            clock?.Fault is { } fault ? $"The rows are taken as settled, since the time column is of no use. {fault}" : null,
        ];
        return proposal with
        {
            Warnings = [.. proposal.Warnings, .. warnings.OfType<string>()],
            IsDoubtful = proposal.IsDoubtful || (clock?.Fault != null && settled.IsCorrelated),
        };
    }
}
