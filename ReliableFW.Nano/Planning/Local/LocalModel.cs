namespace ReliableFW.Nano;

/// <summary>The planner's best guess at the plant near the present position: a quadratic for each channel. No bound rests on it.</summary>
internal sealed class LocalModel
{
    public readonly Terms Terms;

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

    /// <summary>A move of this scaled length costs the barrier half a unit.</summary>
    public float Trust;

    public LocalModel(PlantSpec plant)
    {
        Terms = new Terms(plant.Inputs);
        Centre = new float[plant.Inputs + 1];
        Quadratics = new float[plant.Channels][];
        for (int i = 0; i < plant.Channels; i++)
        {
            Quadratics[i] = new float[Terms.Count];
        }

        Floors = new float[plant.Channels];
        SlacksBelow = new float[plant.Channels];
        SlacksAbove = new float[plant.Channels];
        Reserves = plant.Drifts ? new float[plant.Channels] : null;
        Rooms = new float[plant.Channels];
        Prices = new float[plant.Channels];
    }

    public float Value(int channel) => Quadratics[channel][Terms.Count - 1];

    public bool IsLimited(int channel) => SlacksBelow[channel] != 0 || SlacksAbove[channel] != 0;

    /// <summary>A channel's change over a move, given that move's terms.</summary>
    public float Change(int channel, float[] terms) => Scalar.Dot(Quadratics[channel], terms, Terms.Count - 1);

    /// <summary>A channel's slope at the centre, along a move.</summary>
    public float Rate(int channel, float[] move)
    {
        float[] quadratic = Quadratics[channel];
        float rate = 0;
        for (int j = 0, k = Terms.Products; k < quadratic.Length - 1; j++, k++)
        {
            rate += quadratic[k] * move[j];
        }

        return rate;
    }

    /// <summary>The largest size of a channel's slopes at the centre.</summary>
    public float Steepest(int channel)
    {
        float steepest = 0;
        for (int k = Terms.Products; k < Terms.Count - 1; k++)
        {
            steepest = Scalar.Max(steepest, Scalar.Abs(Quadratics[channel][k]));
        }

        return steepest;
    }

    /// <summary>The lesser of a limited channel's usable slacks, after a change.</summary>
    public float Slack(int channel, float change) =>
        SlacksBelow[channel] == 0 ? SlacksAbove[channel] - change
        : SlacksAbove[channel] == 0 ? SlacksBelow[channel] + change
        : Scalar.Min(SlacksBelow[channel] + change, SlacksAbove[channel] - change);
}
