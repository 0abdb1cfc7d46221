using ReliableFW.Nano;

namespace Benchmark;

/// <summary>The time of each planning round: one Next() after start-up, with the update of the fit that it includes.</summary>
internal sealed class Timings
{
    private const int Capacity = 20000;

    private readonly long[] _nanoseconds = new long[Capacity];

    public int Count { get; private set; }

    /// <summary>Runs the optimiser to its end. A repeat of the same run keeps each round's lower time, which removes interruptions.</summary>
    public void Measure(Optimizer optimizer, SyntheticPlant plant)
    {
        int measured = Count;
        Count = 0;
        for (Status status = Status.Running; status == Status.Running && Count < Capacity; plant.Report(optimizer))
        {
            int rounds = optimizer.Rounds;
            long start = Meter.Nanoseconds;
            status = optimizer.Next();
            long elapsed = Meter.Nanoseconds - start;
            if (optimizer.Rounds != rounds)
            {
                _nanoseconds[Count] = Count < measured && _nanoseconds[Count] < elapsed ? _nanoseconds[Count] : elapsed;
                Count++;
            }
        }
    }

    /// <summary>The time that a share of the rounds from..to stay within.</summary>
    public long Quantile(float share, int from, int to)
    {
        long best = long.MaxValue;
        for (int candidate = from; candidate < to; candidate++)
        {
            int within = 0;
            for (int round = from; round < to; round++)
            {
                within += _nanoseconds[round] <= _nanoseconds[candidate] ? 1 : 0;
            }

            best = within >= share * (to - from) && _nanoseconds[candidate] < best ? _nanoseconds[candidate] : best;
        }

        return best;
    }
}
