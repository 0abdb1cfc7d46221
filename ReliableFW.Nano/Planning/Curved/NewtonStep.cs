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

    private readonly Workspace _work;

    // A bit for each input that is held.
    private int _held;

    public NewtonStep(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        Lower = plant.HasCoarseInput ? new float[plant.Inputs] : work.Model.Lower;
        Upper = plant.HasCoarseInput ? new float[plant.Inputs] : work.Model.Upper;
        End = new float[plant.Inputs + 1];
    }

    public Job Begin(BarrierPoint from, float weight)
    {
        Scalar.Copy(from.Move, End);
        Decrement = _held = 0;
        Await(_work.Descent.Ellipsoid.Begin(from, weight, withRanges: false));
        return this;
    }

    protected override bool Step()
    {
        float[] gradient = _work.Descent.Ellipsoid.Gradient,
            direction = _work.Model.ScratchRow;
        for (int j = 0; j < gradient.Length; j++)
        {
            if (IsFree(j) && (Lower[j] == Upper[j] || End[j] == (0 < gradient[j] ? Lower[j] : Upper[j])))
            {
                return Hold(j);
            }
        }

        Scalar.Scale(direction, -1, gradient);
        _work.Descent.Ellipsoid.Factor.Divide(direction);
        float share = 1;
        int met = -1;
        for (int j = 0; j < gradient.Length; j++)
        {
            direction[j] = IsFree(j) && Scalar.IsFinite(direction[j]) ? direction[j] : 0;
            float room = (direction[j] < 0 ? Lower[j] : Upper[j]) - End[j];
            if (Scalar.Abs(room) < share * Scalar.Abs(direction[j]))
            {
                share = room / direction[j];
                met = j;
            }
        }

        // Along Newton's direction the gradient keeps its own, and falls in proportion.
        Decrement -= share * (1 - share / 2) * Scalar.Dot(direction, gradient, gradient.Length);
        Scalar.Scale(gradient, 1 - share, gradient);
        for (int j = 0; j < gradient.Length; j++)
        {
            float bound = direction[j] < 0 ? Lower[j] : Upper[j];
            End[j] = j == met ? bound : Scalar.Clamp(End[j] + share * direction[j], Lower[j], Upper[j]);
        }

        return met < 0 || Hold(met);
    }

    private bool IsFree(int input) => (_held & (1 << input)) == 0;

    private bool Hold(int input)
    {
        _held |= 1 << input;
        _work.Descent.Ellipsoid.Pin(input);
        return false;
    }
}
