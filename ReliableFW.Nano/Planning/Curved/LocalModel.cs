namespace ReliableFW.Nano;

/// <summary>The planner's best guess at the plant near the present position: a quadratic for each channel. No bound rests on it.</summary>
internal sealed class LocalModel
{
    public readonly QuadraticBasis Basis;

    /// <summary>The present position's z, from which every move is measured.</summary>
    public readonly float[] Centre;

    /// <summary>For each channel: the coefficients of its quadratic. The last is its value at the centre.</summary>
    public readonly float[][] Quadratics;

    /// <summary>For each channel: the slack that its steady errors take, which no reading wins back.</summary>
    public readonly float[] Floors;

    /// <summary>For each channel: the slack above the floor that a step may use at the centre, to its min and to its max; 0 if not set.</summary>
    public readonly float[] SlacksBelow;
    public readonly float[] SlacksAbove;

    /// <summary>For each channel: what a unit of it is worth to the cost, through the cost itself and through its limits.</summary>
    public readonly float[] Prices;

    /// <summary>For each channel: the slack to keep in hand, so that there is room to probe and retreat; null if nothing drifts.</summary>
    public readonly float[]? Reserves;

    /// <summary>For each channel: the room that its bound leaves at the centre.</summary>
    public readonly float[] Rooms;

    /// <summary>The least and the most that a move may change each input: the ranges, within the trust region.</summary>
    public readonly float[] Lower;
    public readonly float[] Upper;

    /// <summary>
    /// Work space for the planner's parts, which take turns. A part may keep a z or a move in the first until it awaits another.
    /// The second has an entry for each input, and keeps nothing across a call to another part.
    /// </summary>
    public readonly float[] ScratchZ;
    public readonly float[] ScratchRow;

    private readonly PlantSpec _plant;

    // The terms of the move that is being considered.
    private readonly float[] _terms;

    public LocalModel(PlantSpec plant)
    {
        _plant = plant;
        Basis = new QuadraticBasis(plant.Inputs);
        Centre = new float[plant.Inputs + 1];
        Quadratics = new float[plant.Channels][];
        for (int i = 0; i < plant.Channels; i++)
        {
            Quadratics[i] = new float[Basis.Count];
        }

        Lower = new float[plant.Inputs];
        Upper = new float[plant.Inputs];
        Floors = new float[plant.Channels];
        SlacksBelow = new float[plant.Channels];
        SlacksAbove = new float[plant.Channels];
        Reserves = plant.Drifts ? new float[plant.Channels] : null;
        Rooms = new float[plant.Channels];
        Prices = new float[plant.Channels];
        ScratchZ = new float[plant.Inputs + 1];
        ScratchRow = new float[plant.Inputs];
        _terms = new float[Basis.Count];
    }

    public float Value(int channel) => Quadratics[channel][Basis.Count - 1];

    public bool IsLimited(int channel) => SlacksBelow[channel] != 0 || SlacksAbove[channel] != 0;

    /// <summary>Lets a move change an input by some radius at most, within its range. One that has steps may always take one.</summary>
    /// <returns>The radius in force.</returns>
    public float Allow(int input, float radius)
    {
        InputSpec spec = _plant.Input(input);
        radius = Scalar.Max(radius, Scalar.Max(2 * spec.SnapError, CurvedTuning.ShortestMove));
        Lower[input] = Scalar.Clamp(spec.Lowest - Centre[input], -radius, 0);
        Upper[input] = Scalar.Clamp(spec.Highest - Centre[input], 0, radius);
        return radius;
    }

    /// <summary>Cuts each entry of a move to what is allowed.</summary>
    public void Confine(float[] move)
    {
        for (int j = 0; j < Lower.Length; j++)
        {
            move[j] = Scalar.Clamp(move[j], Lower[j], Upper[j]);
        }
    }

    /// <summary>Writes the move to one of the 2d neighbouring levels. False, with no move, if the input is not coarse or has no such level.</summary>
    public bool Neighbour(int index, float[] move)
    {
        InputSpec input = _plant.Input(index / 2);
        float step = (index % 2 == 0 ? 1 : -1) * input.Resolution / input.Range;
        float highest = input.Highest + 4 * input.Spacing / input.Range;
        bool exists = input.Coarse && Scalar.IsWithin(Centre[index / 2] + step, input.Lowest - input.SnapError / 2, highest);
        Scalar.Clear(move);
        move[index / 2] = exists ? step : 0;
        return exists;
    }

    /// <summary>Lengthens a probe that the inputs' steps would round to nothing.</summary>
    public void ReachALevel(float[] move)
    {
        float levels = 0;
        for (int j = 0; j < Lower.Length; j++)
        {
            levels = Scalar.Max(levels, Scalar.Abs(move[j]) / (2 * _plant.Input(j).SnapError));
        }

        Scalar.Scale(move, Scalar.Tiny < levels && levels < 1 ? 1 / levels : 1, move);
        Confine(move);
    }

    /// <summary>Sets the move that <see cref="Change"/> is about.</summary>
    public void Consider(float[] move) => Basis.Evaluate(move, _terms);

    /// <summary>A channel's change over the move that was last considered.</summary>
    public float Change(int channel) => Scalar.Dot(Quadratics[channel], _terms, Basis.Count - 1);

    /// <summary>A channel's slope at the centre, along a move.</summary>
    public float Rate(int channel, float[] move)
    {
        float[] quadratic = Quadratics[channel];
        float rate = 0;
        for (int slopes = Basis.Products, inputs = _plant.Inputs, j = 0; j < inputs; j++)
        {
            rate += quadratic[slopes + j] * move[j];
        }

        return rate;
    }

    /// <summary>The part of a channel's floor that the user has declared: its tolerance, the inputs' steps and a ramp's corners.</summary>
    public float DeclaredFloor(int channel)
    {
        float floor = (channel < _plant.Sensors ? 2 : 1) * _plant.Tolerance(channel) * (1 + _plant.Overshoot(channel));
        for (int j = 0; j < _plant.Inputs; j++)
        {
            InputSpec input = _plant.Input(j);
            float step = input.Coarse ? 0 : input.Resolution / (2 * input.Range);
            floor += (_plant.Stray(j) + step) * Scalar.Abs(Quadratics[channel][Basis.Products + j]);
        }

        return Scalar.Min(floor, Floors[channel]);
    }

    /// <summary>The largest size of a channel's slopes at the centre.</summary>
    public float Steepest(int channel)
    {
        float steepest = 0;
        for (int k = Basis.Products; k < Basis.Count - 1; k++)
        {
            steepest = Scalar.Max(steepest, Scalar.Abs(Quadratics[channel][k]));
        }

        return steepest;
    }

    /// <summary>The share of a move, up to 1, that uses no more than a probe's part of any slack.</summary>
    public float ShareKeepingSlack(float[] move)
    {
        float share = 1;
        for (int i = 0; i < Floors.Length; i++)
        {
            float rate = Rate(i, move),
                usable = CurvedTuning.ProbeLength * (rate < 0 ? SlacksBelow[i] : SlacksAbove[i]);
            share = usable != 0 && usable < share * Scalar.Abs(rate) ? usable / Scalar.Abs(rate) : share;
        }

        return share;
    }

    /// <summary>The lesser of a limited channel's usable slacks, after a change.</summary>
    public float Slack(int channel, float change)
    {
        float below = SlacksBelow[channel],
            above = SlacksAbove[channel];
        return below == 0 ? above - change
            : above == 0 || below + change < above - change ? below + change
            : above - change;
    }
}
