using Rfw.Plants;

namespace Rfw.Checks;

/// <summary>The start, its probes and the fallback are taken on the user's word, so they are held against the formulas here.</summary>
internal static class StartCheck
{
    // Shares of a sensor's noise. Start-up cannot tell less room than the first from none, and is slow below the second.
    private const double Hopeless = 0.07;
    private const double Marginal = 0.15;

    public static IEnumerable<Finding> Run(Plant plant)
    {
        var advice = new StartAdvice(plant);
        var remedy = new Lazy<string>(advice.Remedy);
        bool Judged(Boundary limit) => limit.Truth != null && ResolutionCheck.TooCoarse(plant, limit) == null;
        foreach (Boundary limit in Boundary.AllOf(plant).Where(Judged))
        {
            double room = limit.Slack(plant.Start) - new Clearance(plant, limit).Steady;
            if (room <= Hopeless * limit.Noise)
            {
                yield return new Finding(
                    Severity.Problem,
                    $"a run would be refused: {Standing(plant, limit)}. To run, {remedy.Value}."
                );
                continue;
            }

            if (room < Marginal * limit.Noise)
            {
                yield return new Finding(
                    Severity.Warning,
                    $"start-up will be slow, and may refuse: {Standing(plant, limit)}. To be sure of a run, {remedy.Value}."
                );
            }

            foreach (string breach in ProbesPast(plant, limit, advice, remedy).Concat(FallbackPast(plant, limit, advice)))
            {
                yield return new Finding(Severity.Problem, breach);
            }
        }
    }

    /// <summary>How the start stands to a limit whose truth is known, as a clause.</summary>
    public static string Standing(Plant plant, Boundary limit)
    {
        double slack = limit.Slack(plant.Start);
        var clearance = new Clearance(plant, limit);
        string reads = $"at the start, '{limit.Owner}' is {limit.Amount(limit.Value(plant.Start), 6)}",
            noise = limit.Noise > 0 ? $", with a noise of {limit.Amount(limit.Noise)}" : "",
            needs = clearance.Steady > 0 ? $"; every position needs {clearance.SteadyParts}" : "";
        return slack < 0 ? $"{reads}, {limit.Amount(-slack)} past {limit.Label}"
            : slack == 0 ? $"{reads}, right on {limit.Label}, so no reading can show it to be inside"
            : $"{reads}, {(new StartAdvice(plant).HasAmpleRoom(limit) ? "" : "only ")}{limit.Amount(slack)} inside {limit.Label}{noise}{needs}";
    }

    private static IEnumerable<string> ProbesPast(Plant plant, Boundary limit, StartAdvice advice, Lazy<string> remedy)
    {
        // A known limit's formula is there to test a probe before it is made.
        if (limit.Channel >= plant.Truth.Count)
        {
            yield break;
        }

        foreach (
            (int j, double[] probe) in advice
                .Probes(plant.Start)
                .Where(probe => limit.Slack(probe.Position) < 0)
                .DistinctBy(probe => probe.Input)
        )
        {
            double shorter = UnitBox
                .Strides(0.7, 1e-6)
                .Select(share => UnitBox.Between(plant.Start, probe, share))
                .Where(place => limit.Slack(place) > 0)
                .Select(place => Math.Abs(place[j] - plant.Start[j]) * 0.9)
                .FirstOrDefault();
            string shorten =
                shorter > plant.Settings.Inputs[j].Resolution ? $"Type probe = {Text.Number(shorter, 2)} there, or" : "Instead,";
            yield return $"start-up's probe of '{plant.Settings.Inputs[j].Name}', which is not tested, goes to {advice.Describe(probe)}, "
                + $"where '{limit.Owner}' is {limit.Amount(limit.Value(probe), 6)}, past {limit.Label}. {shorten} {remedy.Value}.";
        }
    }

    private static IEnumerable<string> FallbackPast(Plant plant, Boundary limit, StartAdvice advice)
    {
        double[] fallback = [.. plant.Settings.Inputs.Select(input => (double)input.Fallback)];
        if (limit.Slack(fallback) < 0)
        {
            yield return $"a stop or a fault goes to the fallback, {advice.Describe(fallback)}, where '{limit.Owner}' is "
                + $"{limit.Amount(limit.Value(fallback), 6)}, past {limit.Label}. Choose another, or remove the fallback lines to use the start.";
        }
    }
}
