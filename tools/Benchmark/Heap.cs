using ReliableFW.Nano;

namespace Benchmark;

/// <summary>What stays alive of the library's objects, in bytes. Settings and devices are the user's.</summary>
internal static class Heap
{
    public static long Weigh(int inputs, int sensors, bool withController, bool curved)
    {
        SyntheticPlant plant = new(inputs, sensors, curved: curved);
        FakeDevices devices = new(plant);
        object?[] kept = { null, devices };
        kept[0] = withController
            ? new Controller(plant.CreateSettings(), plant, devices.Sensors, devices.Actuators, devices)
            : new Optimizer(plant.CreateSettings(), plant);
        long with = Meter.LiveBytes();
        kept[0] = null;
        return with - Meter.LiveBytes();
    }

    public static long GrowthInRun(Settings settings)
    {
        SyntheticPlant plant = new(settings.Inputs.Length, settings.Sensors.Length);
        Optimizer optimizer = new(settings, plant);
        long before = Meter.LiveBytes();
        while (optimizer.Next() == Status.Running)
        {
            plant.Report(optimizer);
        }

        long growth = Meter.LiveBytes() - before;
        Verdict.RequireValid(optimizer.Rounds == settings.MaxRounds, "the long run ended early");
        return growth;
    }
}
