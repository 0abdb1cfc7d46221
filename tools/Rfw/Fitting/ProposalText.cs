using System.Globalization;
using Rfw.Checks;
using Rfw.Plants;

namespace Rfw.Fitting;

/// <summary>A log's proposals as TOML to paste, with all else in comments.</summary>
internal static class ProposalText
{
    public static IEnumerable<string> Lines(SensorProposal[] proposals, DraftPlant plant, PlantLog log)
    {
        SensorProposal[] offered = [.. proposals.Where(proposal => proposal.Simulate != null)];
        string[] sharedGaps = offered is []
            ? []
            : [.. offered.Select(each => each.Gaps.AsEnumerable()).Aggregate(Enumerable.Intersect)];
        string?[] head =
        [
            offered is []
                ? "# This log gives nothing to paste."
                : "# Paste each sensor's lines into its [[sensor]] table, in place of any with the same keys. Then run rfw check.",
            .. log.Notes.Select(words => $"# {words}"),
            log.Clock is { AssumedSeconds: true } && offered.Any(proposal => proposal.ResponseMilliseconds != null)
                ? "# The time has no unit, and is taken as seconds. If it is not, add --time-unit."
                : null,
            .. log.LeftOut.Select(words => $"# warning: {words}"),
            .. sharedGaps.Select(NotCovered),
            offered is [] ? null
            : proposals.All(proposal => proposal.Gaps is []) ? "# The log covers the inputs' ranges."
            : "# Where the log has no rows, formula and curvature are guesses. Log there if that is safe, or narrow the ranges.",
        ];
        return
        [
            .. head.OfType<string>(),
            .. proposals.SelectMany(proposal => Lines(proposal, plant, sharedGaps)),
            .. Timing(plant, offered.Min(proposal => proposal.SampleMilliseconds)),
        ];
    }

    private static string NotCovered(string gap) => $"# warning: The log does not cover {gap}.";

    private static string? Key(string name, double? value, int digits = 6) =>
        value is { } number ? $"{name} = {Text.Number(number, digits)}" : null;

    private static string Value(ProposedCurvature curvature, DraftPlant plant) =>
        curvature.List is { } list
            ? CurvatureKey.ListText(
                [.. plant.InputsWithHeld.Select(input => list.ElementAtOrDefault(Array.IndexOf(plant.Inputs, input)))],
                entry => Text.Number(entry)
            )
            : Text.Number(curvature.Single);

    // To three digits, with no exponent, since some keys take only whole numbers.
    private static string Milliseconds(double value) =>
        double.Parse(Text.Number(value, 3), CultureInfo.InvariantCulture).ToString("0.###", CultureInfo.InvariantCulture);

    private static IEnumerable<string> Lines(SensorProposal proposal, DraftPlant plant, string[] sharedGaps)
    {
        string?[] lines =
        [
            "",
            $"# sensor '{proposal.Sensor.Name}'",
            .. proposal.Remarks.Select(words => $"# {words}"),
            .. proposal.Warnings.Select(words => $"# warning: {words}"),
            .. proposal.Gaps.Except(sharedGaps).Select(NotCovered),
            proposal.Simulate is { } formula ? $"simulate = \"{formula}\"" : null,
            proposal.Dynamics?.Lags switch
            {
                null => null,
                [var lag] => $"simulate_lag_ms = {Milliseconds(lag)}",
                var lags => $"simulate_lag_ms = [{string.Join(", ", lags.Select(Milliseconds))}]",
            },
            proposal.Dynamics?.DeadMilliseconds is { } dead ? $"simulate_dead_ms = {Milliseconds(dead)}" : null,
            proposal.Dynamics?.Overshoot is var (share, rebound)
                ? $"simulate_overshoot = {{ {Key("share", share, 3)}, lag_ms = {Milliseconds(rebound)} }}"
                : null,
            Key("noise", proposal.Noise),
            Key("tolerance", proposal.Tolerance),
            proposal.Curvature is { } curvature
                ? $"curvature = {Value(curvature, plant)}  # {(proposal.Gaps is [] ? "" : "a guess outside the log; ")}{CurvatureCheck.FittedMark}"
                : null,
            proposal.ResponseMilliseconds is { } response ? $"response_ms = {Milliseconds(response)}" : null,
            Key("overshoot", proposal.Overshoot),
            Key("resolution", proposal.Resolution, 4),
        ];
        return lines.OfType<string>();
    }

    private static string[] Timing(DraftPlant plant, double? sample)
    {
        if (sample is not { } period || plant.Timing?.Contains("sample_ms") == true)
        {
            return [];
        }

        // The runtime sleeps in steps of 10 ms.
        string line = $"sample_ms = {Milliseconds(10 * Math.Max(1, Math.Round(period / 10)))}";
        return plant.Timing == null
            ? ["", "# Paste this table at the file's end.", "[timing]", line]
            : ["", $"# In the [timing] table, add: {line}"];
    }
}
