using System.CommandLine;
using Rfw.Campaigns.Measured;

namespace Rfw.Commands;

/// <summary>`rfw campaign --measured`, and its own flags.</summary>
internal sealed class MeasuredCampaignOptions
{
    private readonly Option<bool> _measured = new("--measured")
    {
        Description = "Use measured costs with no curvature declared, and judge where each run ends and what it says.",
    };

    private readonly Option<bool> _controller = new("--controller")
    {
        Description = "With --measured: run the firmware's controller. That is slow, so give few --runs.",
    };

    private readonly Option<bool> _printPlant = new("--print-plant")
    {
        Description = "With --measured: print the plant file of --seed, and run nothing.",
    };

    private readonly Option<bool>[] _foreign;

    /// <param name="command">It already has the other campaigns' flags.</param>
    public MeasuredCampaignOptions(Command command)
    {
        _foreign = [.. command.Options.OfType<Option<bool>>()];
        Array.ForEach([_measured, _controller, _printPlant], command.Add);
    }

    /// <summary>The exit code, or null if another campaign was asked for.</summary>
    public int? Run(ParseResult parsed, int seed, int runs)
    {
        if (!parsed.GetValue(_measured))
        {
            return Array.Find([_controller, _printPlant], parsed.GetValue) is { } stray
                ? throw new InputException($"{stray.Name} belongs to another campaign; add {_measured.Name}")
                : null;
        }

        if (Array.Find(_foreign, parsed.GetValue) is { } other)
        {
            throw new InputException($"{_measured.Name} has plants and flags of its own; leave out {other.Name}");
        }

        if (parsed.GetValue(_printPlant))
        {
            parsed.Out().Write(RandomMeasuredPlants.Write(seed));
            return 0;
        }

        var campaign = new MeasuredCampaign { ThroughController = parsed.GetValue(_controller) };
        return MeasuredTable.Print(campaign.Run(seed, runs), parsed.Out()) ? 0 : Cli.Failed;
    }
}
