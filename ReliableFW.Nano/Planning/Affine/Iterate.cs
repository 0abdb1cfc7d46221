namespace ReliableFW.Nano;

/// <summary>
/// The Frank-Wolfe iterate, and its steps in a round. It can run ahead of the actuators, since the model is free.
/// The gradient is first taken afresh: the user may have refitted the model, and a noisy one needs more draws.
/// </summary>
internal sealed class Iterate : CompositeJob
{
    public readonly SearchPoint Point;
    public readonly Storm Gradient;

    /// <summary>It holds the steps' last move and the fit at the iterate, until the termination test uses it again.</summary>
    public readonly GradientSampling Descent;

    /// <summary>The limit whose margin ended the steps, if one did.</summary>
    public Limit DeniedBy;

    /// <summary>The steps gained next to nothing.</summary>
    public bool Stalled;

    /// <summary>The steps have begun. They do not if the model is undefined at the iterate itself.</summary>
    public bool Stepped;

    private readonly PlantSpec _plant;
    private readonly AffineFit _fit;
    private readonly RunProgress _progress;
    private readonly Ray _ray;
    private readonly Levels _levels;

    // Where STORM's estimate stands.
    private readonly float[] _drawnAt;
    private int _draws;

    // The sum of the draws' squared distances from the estimate.
    private float _scatter;

    // What the margins cost in the last round.
    private float _price;

    public Iterate(
        PlantSpec plant,
        AffineFit fit,
        RunProgress progress,
        Storm gradient,
        Ray ray,
        Levels levels,
        GradientSampling descent
    )
    {
        _plant = plant;
        _fit = fit;
        _progress = progress;
        Gradient = gradient;
        _ray = ray;
        _levels = levels;
        Descent = descent;
        Point = new SearchPoint(plant.Inputs);
        _drawnAt = new float[plant.Inputs + 1];
    }

    /// <summary>What a noisy gradient's error may cost, in a bowl as wide as the way so far and as deep as the gain.</summary>
    public float NoiseLoss
    {
        get
        {
            float error = Scalar.Largest(Point.Position, _plant.Inputs) / Scalar.Max(1, _draws);
            return _scatter * error * error / Scalar.Max(Scalar.Tiny, _progress.Improvement);
        }
    }

    /// <summary>Only readings can take the steps further.</summary>
    public bool Blocked => DeniedBy != Limit.None || !Descent.Entered;

    /// <summary>The gain as far as the slope here bears it out, so that a huge cost at the start does not loosen the accuracy.</summary>
    public float GainThatCounts =>
        Gradient.Noisy
            ? _progress.Improvement
            : Scalar.Min(
                _progress.Improvement,
                AffineTuning.MostGain * Scalar.Largest(Point.Slopes, _plant.Inputs) * Scalar.Largest(Point.Position, _plant.Inputs)
            );

    /// <summary>A gain that is small beside the accuracy, or lost in the rounding of the gain so far.</summary>
    public float LeastGain =>
        AffineTuning.LeastGain * _progress.Wanted(GainThatCounts) + AffineTuning.ValueRounding * Scalar.Abs(_progress.Improvement);

    /// <summary>A gain that is not worth a step, since the margins cost far more.</summary>
    public float LeastStep => LeastGain + AffineTuning.Negligible * _price;

    public void Restart()
    {
        _plant.ScaledStart(Point.Position);
        _levels.Release();
        Descent.Radius = AffineTuning.WidestTrust;
        _scatter = _draws = 0;
        DeniedBy = Limit.None;
    }

    public Job BeginSteps(float price)
    {
        _price = price;
        Stepped = false;
        Draw();
        return this;
    }

    public void MoveTo(SearchPoint point)
    {
        _progress.Improvement += point.Gain;
        Point.Set(point.Position, point.Slopes, point.Value, 0);
    }

    protected override bool Step()
    {
        if (Stepped)
        {
            Arrive();
            return true;
        }

        if (Gradient.Failed)
        {
            return true;
        }

        Scalar.Copy(Point.Position, _drawnAt);

        // The slopes hold the latest draw only until the steps begin.
        Scalar.Copy(Gradient.Latest, Point.Slopes);
        float distance = Scalar.Distance(Point.Slopes, Gradient.Estimate);
        _scatter += distance * distance;
        if (_draws % AffineTuning.DrawsPerRound == 0)
        {
            Descend();
        }
        else
        {
            Draw();
        }

        return false;
    }

    private void Draw() => Await(Gradient.Begin(Point.Position, _drawnAt, Gradient.Noisy ? 2f / (++_draws + 1) : 1));

    private void Descend()
    {
        Point.Set(Point.Position, Gradient.Estimate, Gradient.Model.Value, 0);
        float[] start = Descent.Start;
        Scalar.Copy(Point.Position, start);
        if (_levels.Held)
        {
            _plant.Snap(start, start);
            _levels.FreeRoom(_fit);
        }
        else
        {
            // New readings can leave the iterate failing the test, and a denial shows it short of room. The start has some.
            _ray.DrawIn(start, DeniedBy != Limit.None ? AffineTuning.Shrink : AffineTuning.Headroom);
        }

        Stepped = true;
        Await(Descent.Begin(Point, MarginKind.Whole, LeastStep, true));
    }

    private void Arrive()
    {
        Stalled = !Gradient.Noisy && Descent.Point.Gain <= LeastStep;
        MoveTo(Descent.Point);
        if (!Descent.Entered)
        {
            _levels.Release();
            _fit.Evaluate(Point.Position, Descent.Estimate);
        }

        // Readings would be wasted on a move that only the gradient's noise may have chosen.
        DeniedBy = _price < NoiseLoss ? Limit.None : Descent.DeniedBy;
    }
}
