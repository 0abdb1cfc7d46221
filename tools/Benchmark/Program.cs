using System;
using ReliableFW.Nano;

namespace Benchmark;

/// <summary>
/// The work and the memory of the default method. One source runs on nanoCLR and on the desktop. The limits are nanoCLR's, and
/// lie a little above the counts in docs/results.md.
/// </summary>
internal static class Program
{
    private const int LongestStretch = 106000;
    private const int UsualRounds = 100;

    private static void Main()
    {
        Console.WriteLine("inputs sensors  plant median_round worst_round rounds optimizer_bytes controller_bytes");
        ReportRounds(2, 5, curved: false, limit: 38000);
        ReportRounds(4, 8, curved: false, limit: 87000);
        ReportRounds(8, 17, curved: false, limit: 330000);
        ReportRounds(Settings.MaxInputs, Settings.MaxSensors, curved: false, limit: 1490000);
        ReportRounds(2, 2, curved: true, limit: 152000);
        ReportRounds(4, 8, curved: true, limit: 875000);
        ReportRounds(8, 16, curved: true, limit: 6900000);
        Console.WriteLine("All work is in " + Meter.Unit + ".");
        if (!Meter.HasDeviceLayout())
        {
            Console.WriteLine("The bytes are not a board's: only a 32-bit nanoCLR has objects of the device's sizes.");
        }

        ReportSampling(2, 2, limit: 1300);
        ReportSampling(4, 8, limit: 2460);
        ReportStretches();
        ReportLongRuns();
        Console.WriteLine(Verdict.Summary);
    }

    private static void ReportRounds(int inputs, int sensors, bool curved, int limit)
    {
        SyntheticPlant plant = new(inputs, sensors, curved: curved);
        Series rounds = Rounds.Measure(plant, plant.CreateSettings());
        Console.WriteLine(
            Plant(inputs, sensors, curved)
                + Cell(rounds.Median, 13)
                + Cell(rounds.Largest, 12)
                + Cell(rounds.Count, 7)
                + Cell(Heap.Weigh(inputs, sensors, withController: false, curved), 16)
                + Cell(Heap.Weigh(inputs, sensors, withController: true, curved), 17)
        );
        Verdict.RequireAtMost(rounds.Median, limit, "the median round");
    }

    private static void ReportSampling(int inputs, int sensors, int limit)
    {
        ControllerRun run = new(inputs, sensors, curved: false, differences: false);
        run.Tune();
        Series polls = run.Hold();
        Console.WriteLine(
            "A poll that reads and checks " + sensors + " sensors: median " + polls.Median + ", worst " + polls.Largest
        );
        Verdict.RequireAtMost(polls.Median, limit, "the median poll");
    }

    private static void ReportStretches()
    {
        Console.WriteLine("inputs sensors  plant    gradient longest_with_no_read");
        ReportStretch(2, 5, curved: false, differences: false);
        ReportStretch(4, 8, curved: false, differences: true);
        ReportStretch(1, Settings.MaxSensors, curved: false, differences: false);
        ReportStretch(Settings.MaxInputs, 1, curved: false, differences: false);
        ReportStretch(Settings.MaxInputs, Settings.MaxSensors, curved: false, differences: true);
        ReportStretch(4, 8, curved: true, differences: false);
        ReportStretch(8, 16, curved: true, differences: true);
        ReportStretch(Settings.MaxCurvedInputs, Settings.MaxSensors, curved: true, differences: false);
    }

    private static void ReportStretch(int inputs, int sensors, bool curved, bool differences)
    {
        ControllerRun run = new(inputs, sensors, curved, differences);
        run.Tune();
        Console.WriteLine(
            Plant(inputs, sensors, curved) + (differences ? "differences" : "exact").PadLeft(12) + Cell(run.LongestStretch, 21)
        );
        Verdict.RequireAtMost(run.LongestStretch, LongestStretch, "the longest stretch with no read");
    }

    // The default method ends within a few hundred rounds, so the longer run is the paper's, which goes on as told.
    private static void ReportLongRuns()
    {
        Settings paper = Endless();
        paper.Method = Method.ConvexStochastic;
        paper.MaxRounds = 10 * UsualRounds;
        ReportSlowing("convex-stochastic", Rounds.Measure(new SyntheticPlant(4, 8), paper), UsualRounds);
        Series toFloor = Rounds.Measure(new SyntheticPlant(4, 8), Endless());
        ReportSlowing("adaptive to float32's floor", toFloor, toFloor.Count / 2);
        long growth = Heap.GrowthInRun(paper);
        Console.WriteLine("heap growth in " + paper.MaxRounds + " rounds: " + growth + " bytes");
        Verdict.RequireAtMost(growth, 0, "the heap's growth");
    }

    private static Settings Endless()
    {
        Settings settings = new SyntheticPlant(4, 8).CreateSettings();
        settings.RelativeAccuracy = 0;
        settings.MaxHours = 1e9f;
        return settings;
    }

    private static void ReportSlowing(string name, Series rounds, int window)
    {
        long first = rounds.MedianOf(0, window),
            last = rounds.MedianOf(rounds.Count - window, rounds.Count);
        Console.Write(name + ", " + rounds.Count + " rounds: ");
        Console.WriteLine("median " + first + " in the first " + window + ", " + last + " in the last " + window);
        Verdict.RequireAtMost(last, 3 * first / 2, "a late round");
    }

    private static string Plant(int inputs, int sensors, bool curved) =>
        Cell(inputs, 6) + Cell(sensors, 8) + (curved ? " curved" : " affine");

    private static string Cell(long value, int width) => ("" + value).PadLeft(width);
}
