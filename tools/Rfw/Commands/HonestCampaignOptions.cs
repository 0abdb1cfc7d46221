using System.CommandLine;
using Rfw.Campaigns;
using Rfw.Campaigns.Honest;

namespace Rfw.Commands;

/// <summary>`rfw campaign --honest`, and the flags that weaken it.</summary>
internal sealed class HonestCampaignOptions
{
    private readonly Option<bool> _honest = new("--honest")
    {
        Description = "Run the controller on plants that use all their allowances at once, and count its faults too.",
    };

    private readonly Dictionary<Omission, Option<bool>> _omissions = new()
    {
        [Omission.ToleranceTerm] = new("--no-tolerance-term")
        {
            Description = "With --honest: count one tolerance where the curved bound needs two, to show that it can fail.",
        },
        [Omission.LineLease] = new("--no-line-lease") { Description = "With --honest: give a move's line no lease, likewise." },
        [Omission.UnsettledTerm] = new("--no-unsettled-term")
        {
            Description = "With --honest: take a lagging plant's readings as settled, likewise.",
        },
    };

    public HonestCampaignOptions(Command command)
    {
        foreach (Option<bool> option in _omissions.Values.Prepend(_honest))
        {
            command.Add(option);
        }
    }

    /// <summary>The campaign that was asked for, or null if it is another.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="foreign">The other campaigns' flags.</param>
    public HonestCampaign? Chosen(ParseResult parsed, Option<bool>[] foreign)
    {
        Omission[] omitted = [.. _omissions.Keys.Where(omission => parsed.GetValue(_omissions[omission]))];
        if (!parsed.GetValue(_honest))
        {
            return omitted.Length == 0
                ? null
                : throw new InputException($"{_omissions[omitted[0]].Name} belongs to another campaign; add {_honest.Name}");
        }

        if (foreign.FirstOrDefault(parsed.GetValue) is { } other)
        {
            throw new InputException($"{_honest.Name} has plants and flags of its own; leave out {other.Name}");
        }

        return omitted.Length < 2
            ? new HonestCampaign(omitted.FirstOrDefault())
            : throw new InputException(
                $"give {_omissions[omitted[0]].Name} or {_omissions[omitted[1]].Name}, not both: the campaign removes one part at a time"
            );
    }
}
