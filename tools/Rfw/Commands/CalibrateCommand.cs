using System.CommandLine;
using Rfw.Monitoring;

namespace Rfw.Commands;

/// <summary>`rfw calibrate`.</summary>
internal static class CalibrateCommand
{
    public static Command Create()
    {
        var options = new ConnectionOptions();
        Option<int> samples = Cli.Ranged("--samples", "How many readings to take.", 1000, NoiseAnalysis.FewestReadings, 20000);
        Option<int> interval = Cli.Ranged(
            "--interval",
            "The milliseconds between them.",
            10,
            10,
            ReliableFW.Nano.Telemetry.CommandParser.MaxArgument
        );
        var sensor = new Option<string>("--sensor")
        {
            Description = "Instead, build this sensor's table from known inputs.",
            HelpName = "NAME",
        };
        var reset = new Option<bool>("--reset") { Description = "Clear a latched fault first." };
        var command = new Command(
            "calibrate",
            "Stop the run, hold the start position, and measure each sensor's noise, drift and correlation."
        )
        {
            options.Port,
            options.Baud,
            samples,
            interval,
            sensor,
            reset,
            options.Virtual,
            options.Speed,
            options.Inject,
            options.Seed,
        };
        command.SetAction(parsed =>
        {
            using Session? session = options.Open(parsed);
            if (session == null)
            {
                return Cli.BadInput;
            }

            using var interrupt = new Interrupt();
            var calibrator = new Calibrator(session, parsed.Out(), interrupt.Token);
            try
            {
                calibrator.Prepare(parsed.GetValue(reset));
                if (parsed.GetValue(sensor) is { } name)
                {
                    calibrator.BuildTable(name, Console.In);
                }
                else
                {
                    calibrator.MeasureNoise(parsed.GetValue(samples), parsed.GetValue(interval));
                }

                return 0;
            }
            catch (OperationCanceledException)
            {
                parsed.Note("Interrupted.");
                return Cli.Failed;
            }
        });
        return command;
    }
}
