namespace ReliableFW.Nano;

/// <summary>
/// Finds the reading that would best open a step that one sensor's bound has denied: here again, at the part of the step
/// that passes, or to either side along the direction in which that bound is weakest.
/// </summary>
internal sealed class ProbeChoice : CompositeJob
{
    // Keeps a division finite.
    private const float LeastSquare = 1e-30f;

    private readonly Workspace _work;

    // (XᵀWX)⁻¹ times the ideal step. A station at p with weight w narrows the bound there by (p·influence)² / (1/w + pᵀ(XᵀWX)⁻¹p).
    private readonly float[] _influence;
    private readonly float[] _candidate;
    private int _candidates;
    private float _bestScore;

    public ProbeChoice(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        _influence = new float[plant.Inputs + 1];
        _candidate = new float[plant.Inputs + 1];
    }

    /// <summary>The round's move holds what passed of the step, and gets the move to the best place, which may be none.</summary>
    public Job Begin()
    {
        _candidates = 0;
        _bestScore = -1;
        _work.Step.CopyIdeal(_influence);
        _influence[_work.Plant.Inputs] = 1;
        Plane plane = _work.Bounds.Sensors.Planes[_work.Step.DeniedBy];
        if (plane.Sound)
        {
            plane.Factor.Divide(_influence);
        }

        Scalar.Copy(_work.Move, _candidate);
        Await(_work.Descent.BeginEllipsoidAtCentre(_work.Path.Weight));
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
                Reach(CurvedTuning.ProbeLength);
                return false;
            case 3:
                Reach(-CurvedTuning.ProbeLength);
                return false;
            default:
                // Rounding may have left nothing of those, so a coarse input's own steps are tried too.
                int neighbour = _candidates - 4;
                if (neighbour == 2 * _work.Plant.Inputs || !_work.Plant.HasCoarseInput)
                {
                    return true;
                }

                if (_work.Model.Neighbour(neighbour, _candidate))
                {
                    Await(_work.LineSearch.Begin(_candidate));
                }

                return false;
        }
    }

    // Along the way to the point of the barrier's ellipsoid that has the most influence.
    private void Reach(float radii)
    {
        float[] direction = _candidate;
        Scalar.Scale(direction, 1 / Scalar.Max(Scalar.Largest(_influence, _work.Plant.Inputs), Scalar.Tiny), _influence);
        direction[_work.Plant.Inputs] = 0;
        float length = Scalar.Sqrt(Scalar.Max(_work.Descent.Ellipsoid.Factor.Whiten(direction), LeastSquare));
        _work.Descent.Ellipsoid.Factor.Unwhiten(direction);
        Scalar.Scale(direction, Scalar.AreWithin(direction, Scalar.Huge) ? 1 / length : 0, direction);
        Scalar.Scale(_candidate, radii, direction);
        _work.Model.ReachALevel(_candidate);
        Await(_work.LineSearch.Begin(_candidate));
    }

    private void Weigh()
    {
        PlantSpec plant = _work.Plant;
        int inputs = plant.Inputs,
            sensor = _work.Step.DeniedBy;
        Plane plane = _work.Bounds.Sensors.Planes[sensor];
        float squared = Scalar.Dot(_candidate, _candidate, inputs),
            readings = _work.Batches.For(_candidate),
            error =
                plant.Noise(sensor) * _work.Bounds.Sensors.Radius / Scalar.Sqrt(Scalar.Max(readings, Scalar.Tiny))
                + plant.Tolerance(sensor)
                + plant.Bend(sensor, _candidate);
        error /= _work.Bounds.Sensors.LatestError(sensor);
        float[] whitened = _work.Model.ScratchZ;
        Scalar.Copy(_candidate, whitened);
        whitened[inputs] = 1;

        // Without a sound fit, the longest move does most to mend it.
        float influence = Scalar.Dot(_influence, whitened, inputs + 1),
            score = plane.Sound ? influence * influence / (error * error + plane.Factor.Whiten(whitened) + LeastSquare) : squared;
        score = readings == 0 ? -1 : score;
        if (_bestScore < score || _candidates == 0)
        {
            _bestScore = score;
            Scalar.Copy(_candidate, _work.Move);
        }
    }
}
