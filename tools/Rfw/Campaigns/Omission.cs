namespace Rfw.Campaigns;

/// <summary>A part of the safety test that a campaign does without, to show that it would notice.</summary>
internal enum Omission
{
    None,
    CurvatureTerm,
    PathTest,
    ToleranceTerm,
    LineLease,
    UnsettledTerm,
}
