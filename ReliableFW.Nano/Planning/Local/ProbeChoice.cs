namespace ReliableFW.Nano;

/// <summary>
/// Finds the reading that would best open a step that one sensor's bound has denied: here again, at the part of the step
/// that passes, or to either side along the direction in which that bound is weakest.
/// </summary>
internal sealed class ProbeChoice : Job
{
    // Keeps a division finite.
    private const float LeastSquare = 1e-30f;

    private readonly PlantSpec _plant;
    private readonly StationBound _bound;
    private readonly LocalModel _model;
    private readonly BarrierDescent _descent;
    private readonly SafeReach _reach;
    private readonly BatchSize _batches;

    // (XᵀWX)⁻¹ times the ideal step. A station at p with weight w narrows the bound there by (p·influence)² / (1/w + pᵀ(XᵀWX)⁻¹p).
    private readonly float[] _influence;
    private readonly float[] _candidate;
    private float[] _choice = null!;
    private int _sensor;
    private int _candidates;
    private float _bestScore;

    public ProbeChoice(
        PlantSpec plant,
        StationBound bound,
        LocalModel model,
        BarrierDescent descent,
        SafeReach reach,
        BatchSize batches
    )
    {
        _plant = plant;
        _bound = bound;
        _model = model;
        _descent = descent;
        _reach = reach;
        _batches = batches;
        _influence = new float[plant.Inputs + 1];
        _candidate = new float[plant.Inputs + 1];
    }

    /// <param name="step">The step that was denied.</param>
    /// <param name="weight">η.</param>
    /// <param name="choice">Holds what passed of the step, and gets the move to the best place, which may be none.</param>
    public Job Begin(LocalStep step, float weight, float[] choice)
    {
        _sensor = step.DeniedBy;
        _choice = choice;
        _candidates = 0;
        _bestScore = -1;
        step.CopyIdeal(_influence);
        _influence[_plant.Inputs] = 1;
        if (_bound.Planes[_sensor].Sound)
        {
            _bound.Planes[_sensor].Factor.Divide(_influence);
        }

        Scalar.Copy(choice, _candidate);
        Await(_descent.BeginEllipsoidAtCentre(weight));
        return this;
    }

    protected override bool Step()
    {
        Weigh();
        switch (++_candidates)
        {
            case 1:
                Scalar.Clear(_candidate);
                return false;
            case 2:
                Reach(LocalTuning.ProbeLength);
                return false;
            case 3:
                Reach(-LocalTuning.ProbeLength);
                return false;
            default:
                // Rounding may have left nothing of those, so a coarse input's own steps are tried too.
                int neighbour = _candidates - 4;
                if (neighbour == 2 * _plant.Inputs || !_plant.HasCoarseInput)
                {
                    return true;
                }

                if (_model.Neighbour(neighbour, _candidate))
                {
                    Await(_reach.Begin(_candidate));
                }

                return false;
        }
    }

    // Along the way to the point of the barrier's ellipsoid that has the most influence.
    private void Reach(float radii)
    {
        float[] direction = _candidate;
        Scalar.Scale(direction, 1 / Scalar.Max(Scalar.Largest(_influence, _plant.Inputs), Scalar.Tiny), _influence);
        direction[_plant.Inputs] = 0;
        float length = Scalar.Sqrt(Scalar.Max(_descent.Ellipsoid.Factor.Whiten(direction), LeastSquare));
        _descent.Ellipsoid.Factor.Unwhiten(direction);
        Scalar.Scale(direction, Scalar.AreWithin(direction, Scalar.Huge) ? 1 / length : 0, direction);
        Scalar.Scale(_candidate, radii, direction);
        _model.ReachALevel(_candidate);
        Await(_reach.Begin(_candidate));
    }

    private void Weigh()
    {
        int inputs = _plant.Inputs;
        Plane plane = _bound.Planes[_sensor];
        float squared = Scalar.Dot(_candidate, _candidate, inputs),
            readings = _batches.For(_candidate),
            error =
                _plant.Noise(_sensor) * _bound.Radius / Scalar.Sqrt(Scalar.Max(readings, Scalar.Tiny))
                + _plant.Tolerance(_sensor)
                + _plant.Bend(_sensor, _candidate);
        error /= _bound.LatestError(_sensor);
        float[] whitened = _model.ScratchZ;
        Scalar.Copy(_candidate, whitened);
        whitened[inputs] = 1;

        // Without a sound fit, the longest move does most to mend it.
        float influence = Scalar.Dot(_influence, whitened, inputs + 1),
            score = plane.Sound
                ? influence * influence / (error * error + plane.Factor.Whiten(whitened) + LeastSquare)
                : squared;
        score = readings == 0 ? -1 : score;
        if (_bestScore < score || _candidates == 0)
        {
            _bestScore = score;
            Scalar.Copy(_candidate, _choice);
        }
    }
}
