using ReliableFW.Nano;

namespace Benchmark;

/// <summary>Measures each planning round: one Next() after start-up, with the update of the fit that it includes.</summary>
internal static class Rounds
{
    public static Series Measure(SyntheticPlant plant, Settings settings)
    {
        Series series = new();
        Optimizer optimizer = new(settings, plant);
        for (Status status = Status.Running; status == Status.Running; plant.Report(optimizer))
        {
            int rounds = optimizer.Rounds;
            long start = Meter.Work;
            status = optimizer.Next();
            long work = Meter.Work - start;
            if (optimizer.Rounds != rounds)
            {
                series.Add(work);
            }
        }

        return series;
    }
}
