using ReliableFW.Nano;

namespace Rfw.Simulation;

/// <summary>A started controller on simulated devices, with the plant's clock.</summary>
internal interface IRig : IClock
{
    /// <summary>Thread.Sleep counts in ticks of this many milliseconds.</summary>
    const int Tick = 10;

    /// <summary>A new one after each power cut.</summary>
    Controller Controller { get; }

    /// <summary>The controller's clock, which counts from power-up.</summary>
    IClock Uptime => this;

    /// <summary>The true readings through time, if the rig follows them.</summary>
    PlantInMotion? Motion { get; }

    /// <summary>Hears the true position after every write.</summary>
    Action<double[]>? OnWrite { get; set; }

    /// <summary>A turn of the firmware's loop takes whole ticks of sleep, or a millisecond if there is work to do.</summary>
    static int TurnMilliseconds(int toWork) => toWork == 0 ? 1 : Math.Max(Tick, toWork / Tick * Tick);

    /// <summary>One turn of the firmware's loop, then its sleep.</summary>
    /// <param name="afterPoll">Runs before the clock advances.</param>
    /// <param name="longestSleep">Beyond one tick, this skips the turns in which the controller has nothing to do.</param>
    void Step(Action<ControllerEvents>? afterPoll, int longestSleep);
}
