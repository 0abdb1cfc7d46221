namespace ReliableFW.Nano;

/// <summary>
/// How much gain the fit's errors could hide. Along each axis of the barrier's ellipsoid the function rises by t²/2, in units
/// of η, so an error of a in its slope hides a²/2; and one in its bend may hide far more, a long way off.
/// </summary>
internal sealed class ModelError : CompositeJob
{
    /// <summary>In units of η: what the slopes' errors are expected to hide, and the most that all errors plausibly do.</summary>
    public float Expected;
    public float Most;

    /// <summary>In the same unit: what the model promises at the centre, with no trust region in the way.</summary>
    public float Decrement;

    /// <summary>The length of the shortest of the axes' best probes, in radii.</summary>
    public float ProbeRadii;

    private readonly Workspace _work;
    private float _noise;
    private int _next;

    // The axis that has the largest part in each, and that part.
    private int _mostExpectedAxis;
    private int _mostPlausibleAxis;
    private float _mostExpected;
    private float _mostPlausible;

    public ModelError(Workspace work) => _work = work;

    private float[] Axis => _work.Model.ScratchZ;

    /// <param name="weight">η.</param>
    /// <param name="noise">The standard deviation of one reading of all that is priced, in units of η.</param>
    public Job Begin(float weight, float noise)
    {
        _noise = noise;
        Expected = Most = Decrement = _mostExpected = _mostPlausible = _next = 0;
        ProbeRadii = Scalar.Huge;
        Await(_work.Descent.BeginEllipsoidAtCentre(weight));
        return this;
    }

    /// <summary>Writes the probe that should do most to cut one of the two errors. It goes to the side that is less well known.</summary>
    public void AimProbe(bool forMost, float[] move)
    {
        SetAxis(forMost ? _mostPlausibleAxis : _mostExpectedAxis);
        AimEitherWay(BestRadii(), move);
    }

    /// <summary>Writes a probe along one axis, over which the cost should change by about some amount.</summary>
    public void AimPoll(int axis, float change, float[] move)
    {
        SetAxis(axis);
        float slope = Scalar.Abs(Scalar.Dot(_work.Cost.Gradient, Axis, _work.Plant.Inputs)),
            bend = Scalar.Abs(_work.Cost.Change(Axis) - Scalar.Dot(_work.Cost.Gradient, Axis, _work.Plant.Inputs));
        AimEitherWay(2 * change / Scalar.Max(slope + Scalar.Sqrt(slope * slope + 4 * bend * change), Scalar.Tiny), move);
    }

    private void AimEitherWay(float radii, float[] move)
    {
        radii *= Scalar.Dot(Axis, _work.Descent.Ellipsoid.Gradient, _work.Plant.Inputs) < 0 ? 1 : -1;
        float otherWay = Aim(-radii, move);
        if (Aim(radii, move) < otherWay)
        {
            Aim(-radii, move);
        }
    }

    protected override bool Step()
    {
        PlantSpec plant = _work.Plant;
        SetAxis(_next);
        float longest = CurvedTuning.LongMove / Scalar.Max(Scalar.Largest(Axis, plant.Inputs), Scalar.Tiny),
            slope = Scalar.Abs(Scalar.Dot(Axis, _work.Descent.Ellipsoid.Gradient, plant.Inputs)),
            slopeError = _noise * Scalar.Sqrt(_work.Fit.Variance(Axis, true, false)),
            bendError = _noise * Scalar.Sqrt(_work.Fit.Variance(Axis, false, true)),
            leastBend = _work.Descent.Ellipsoid.Indefinite ? 0 : Scalar.Max(0, 1 - 2 * CurvedTuning.SureErrors * bendError),
            promised = Gain(slope, 1, longest),
            expected = Gain(slopeError + bendError, 1, longest),
            plausible = Gain(slope + CurvedTuning.SureErrors * slopeError, leastBend, longest) - promised;
        Decrement += promised;
        Expected += expected;
        Most = Scalar.Sqrt(Most * Most + plausible * plausible);
        ProbeRadii = plant.Input(_next).Held ? ProbeRadii : Scalar.Min(ProbeRadii, Scalar.Min(BestRadii(), longest));
        _mostExpectedAxis = _mostExpected <= expected ? _next : _mostExpectedAxis;
        _mostPlausibleAxis = _mostPlausible <= plausible ? _next : _mostPlausibleAxis;
        _mostExpected = Scalar.Max(_mostExpected, expected);
        _mostPlausible = Scalar.Max(_mostPlausible, plausible);
        return ++_next == plant.Inputs;
    }

    // The most of slope·t - bend·t²/2, for t up to some longest.
    private static float Gain(float slope, float bend, float longest)
    {
        float t = slope < bend * longest ? slope / bend : longest;
        return Scalar.Min(t * (slope - bend * t / 2), Scalar.Huge);
    }

    private void SetAxis(int index)
    {
        Scalar.Clear(Axis);
        Axis[index] = 1;
        _work.Descent.Ellipsoid.Factor.Unwhiten(Axis);
        Scalar.Scale(Axis, Scalar.AreWithin(Axis, Scalar.Huge) ? 1 : 0, Axis);
    }

    // A longer probe needs fewer readings, until the third-order error is as large as the noise that a batch may have.
    private float BestRadii() =>
        !_work.Fit.FitsCost
            ? CurvedTuning.ProbeLength
            : Scalar.Sqrt(CurvedTuning.CostShare / Scalar.Max(_noise * _work.Fit.CubicError(Axis), Scalar.Tiny));

    // Returns the variance that a reading there would take away.
    private float Aim(float radii, float[] move)
    {
        LocalModel model = _work.Model;
        Scalar.Scale(move, radii, Axis);
        float share = 1;
        for (int j = 0; j < _work.Plant.Inputs; j++)
        {
            float radius = Scalar.Max(-model.Lower[j], model.Upper[j]);
            share = radius != 0 && radius < share * Scalar.Abs(move[j]) ? radius / Scalar.Abs(move[j]) : share;
        }

        Scalar.Scale(move, share, move);
        model.Confine(move);
        Scalar.Scale(move, model.ShareKeepingSlack(move), move);
        model.ReachALevel(move);
        return _work.Fit.Variance(move, true, true);
    }
}
