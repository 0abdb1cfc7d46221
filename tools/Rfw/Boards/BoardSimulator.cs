using ReliableFW.Nano;
using Rfw.Plants;
using Rfw.Simulation;

namespace Rfw.Boards;

/// <summary>Runs the whole firmware on the virtual board, where a failure can be injected.</summary>
internal sealed record BoardSimulator(Plant Plant, int Seed) : ControllerSimulator(Plant, Seed)
{
    /// <summary>Every reading passes a converter here, so a run with no budget and no set length gets this one.</summary>
    public const long DefaultReadings = 2_000_000;

    public Injection? Injection { get; init; }

    /// <summary>The power fails each time that the board has been up for this long.</summary>
    public double? HoursToPowerCut { get; init; }

    protected override Simulated Simulated => Simulated.Board;

    protected override long EarliestEnd => Injection?.Milliseconds + WatchMilliseconds ?? 0;

    protected override IRig CreateRig()
    {
        Plant plant = Plant.With(settings =>
        {
            if (settings.MaxReadings == 0 && Seconds == null)
            {
                // The library drops its own budget of time when it is given one of readings.
                settings.MaxReadings = DefaultReadings;
                settings.MaxHours = settings.MaxHours == 0 ? RunProgress.DefaultHours : settings.MaxHours;
            }
        });
        return new VirtualRig(plant, Seed, autostart: true)
        {
            Pending = Injection,
            MillisecondsToPowerCut = (long?)(1000 * RunLength.SecondsPerHour * HoursToPowerCut) ?? long.MaxValue,
        };
    }
}
