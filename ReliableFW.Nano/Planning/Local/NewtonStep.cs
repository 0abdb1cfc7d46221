namespace ReliableFW.Nano;

/// <summary>
/// Newton's step within a box, by an active set: it follows the step to the first side that it meets, holds that input there,
/// and goes on with the others.
/// </summary>
internal sealed class NewtonStep : CompositeJob
{
    /// <summary>The box, as moves from the centre. It is the model's own, unless rounding must narrow it for coarse inputs.</summary>
    public readonly float[] Lower;
    public readonly float[] Upper;

    /// <summary>From the centre to where the step ends.</summary>
    public readonly float[] End;

    /// <summary>What the step should gain, in units of η.</summary>
    public float Decrement;

    private readonly Ellipsoid _ellipsoid;
    private readonly float[] _direction;

    // A bit for each input that is held.
    private int _held;

    public NewtonStep(PlantSpec plant, LocalModel model, Ellipsoid ellipsoid)
    {
        _ellipsoid = ellipsoid;
        Lower = plant.HasCoarseInput ? new float[plant.Inputs] : model.Lower;
        Upper = plant.HasCoarseInput ? new float[plant.Inputs] : model.Upper;
        End = new float[plant.Inputs + 1];
        _direction = model.ScratchRow;
    }

    public Job Begin(BarrierPoint from, float weight)
    {
        Scalar.Copy(from.Move, End);
        Decrement = _held = 0;
        Await(_ellipsoid.Begin(from, weight, withRanges: false));
        return this;
    }

    protected override bool Step()
    {
        float[] gradient = _ellipsoid.Gradient;
        for (int j = 0; j < gradient.Length; j++)
        {
            if (IsFree(j) && (Lower[j] == Upper[j] || End[j] == (0 < gradient[j] ? Lower[j] : Upper[j])))
            {
                return Hold(j);
            }
        }

        Scalar.Scale(_direction, -1, gradient);
        _ellipsoid.Factor.Divide(_direction);
        float share = 1;
        int met = -1;
        for (int j = 0; j < gradient.Length; j++)
        {
            _direction[j] = IsFree(j) && Scalar.IsFinite(_direction[j]) ? _direction[j] : 0;
            float room = (_direction[j] < 0 ? Lower[j] : Upper[j]) - End[j];
            if (Scalar.Abs(room) < share * Scalar.Abs(_direction[j]))
            {
                share = room / _direction[j];
                met = j;
            }
        }

        // Along Newton's direction the gradient keeps its own, and falls in proportion.
        Decrement -= share * (1 - share / 2) * Scalar.Dot(_direction, gradient, gradient.Length);
        Scalar.Scale(gradient, 1 - share, gradient);
        for (int j = 0; j < gradient.Length; j++)
        {
            float bound = _direction[j] < 0 ? Lower[j] : Upper[j];
            End[j] = j == met ? bound : Scalar.Clamp(End[j] + share * _direction[j], Lower[j], Upper[j]);
        }

        return met < 0 || Hold(met);
    }

    private bool IsFree(int input) => (_held & (1 << input)) == 0;

    private bool Hold(int input)
    {
        _held |= 1 << input;
        _ellipsoid.Pin(input);
        return false;
    }
}
