using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>
/// Finds a sensor's limit that its reading never reaches. That is harmless if the ranges end first, or the reading turns back.
/// But a reading that levels off may come from a saturated sensor, which stays inside its limit whatever the plant does.
/// </summary>
internal static class ReachCheck
{
    // A reading has levelled off if going as far again changes it by under this share of its change so far.
    private const double Level = 0.1;

    private static readonly double[] FurtherOn = [1.25, 1.5, 2];

    public static IEnumerable<Finding> Run(Plant plant)
    {
        foreach (Boundary limit in Boundary.AllOf(plant).Where(limit => limit.Truth != null && limit.Channel < plant.Truth.Count))
        {
            Moment nearest = RangeSearch.Highest(plant, moment => -limit.Slack(moment.Position, moment.Seconds));
            if (!(limit.Slack(nearest.Position, nearest.Seconds) > 0))
            {
                continue;
            }

            string reading = limit.Amount(limit.Value(nearest.Position, nearest.Seconds));
            yield return LevelsOff(plant, limit, nearest)
                ? new Finding(
                    Severity.Warning,
                    $"sensor '{limit.Owner}' levels off near {reading}, so it can never show that {limit.Label} is passed. "
                        + "If the sensor saturates there, the limit protects nothing: use a sensor with a wider range, "
                        + $"or set the {Text.Word(limit.Side)} to a reading at which it still answers. "
                        + "If the plant itself levels off, remove the limit."
                )
                : new Finding(
                    Severity.Ok,
                    $"sensor '{limit.Owner}' comes no nearer to {limit.Label} than a reading of {reading} in the inputs' ranges."
                );
        }
    }

    // Follows the line from the most slack to the least, on beyond the ranges.
    private static bool LevelsOff(Plant plant, Boundary limit, Moment nearest)
    {
        double Slack(double[] position) => limit.Slack(position, nearest.Seconds);
        double[] farthest = RangeSearch.Highest(plant, moment => Slack(moment.Position)).Position;
        double least = Slack(nearest.Position),
            swing = Slack(farthest) - least;
        return double.IsFinite(swing)
            && FurtherOn
                .Select(share => Slack(UnitBox.Between(farthest, nearest.Position, share)))
                .All(slack => slack > 0 && Math.Abs(slack - least) < Level * swing);
    }
}
