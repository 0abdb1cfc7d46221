using ReliableFW.Nano;

namespace Tests;

/// <summary>The affine evidence, fed by hand, with a copy of its fit to look into.</summary>
internal sealed class FitUnderTest
{
    private readonly PlantSpec _plant;
    private readonly AffineEvidence _evidence;

    public FitUnderTest(Settings settings)
    {
        _plant = new PlantSpec(settings, false);
        _evidence = new AffineEvidence(settings, _plant);
        Fit = new AffineFit(_plant);
    }

    public AffineFit Fit { get; }

    public void Add(float[] z, float[] means, long count, bool atStep)
    {
        _evidence.BeginAdd(z, means, count, atStep ? MoveKind.Step : MoveKind.Probe).Finish();
        _evidence.CopyFitTo(Fit);
    }

    /// <summary>What the gate would be told.</summary>
    public Bounds At(float[] z)
    {
        var bounds = new Bounds(_plant.Sensors);
        _evidence.Bound(z, 0, bounds);
        return bounds;
    }
}
