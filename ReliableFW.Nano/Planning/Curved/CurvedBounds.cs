namespace ReliableFW.Nano;

/// <summary>The planners' own copy of the bounds, with which they foresee what the gate will say.</summary>
internal sealed class CurvedBounds
{
    public readonly StationBound Sensors;

    /// <summary>Each is null unless the plant has what it is for: a known limit, and a lag or an overshoot.</summary>
    public readonly FormulaBound? Formulas;
    public readonly Transient? Transient;

    public CurvedBounds(PlantSpec plant, KnownLimit[] limits, ModelCall call)
    {
        Sensors = new StationBound(plant);
        Formulas = limits.Length == 0 ? null : new FormulaBound(plant, limits, call);
        Transient = plant.Lags || plant.Overshoots ? new Transient(plant, Sensors) : null;
    }

    private PlantSpec Plant => Sensors.Plant;

    /// <summary>The gate keeps room for one move's overshoot and, on a drifting plant, for its corners alone.</summary>
    public void Aim(float[] end, float[] centre)
    {
        Transient?.Aim(end);
        if (Plant.Drifts)
        {
            Scalar.Advance(Sensors.Strays, end, -1, centre);
            Plant.Strays(Sensors.Strays, Sensors.Strays);
        }
    }

    public void CoverAllCorners()
    {
        for (int j = 0; j < Plant.Inputs; j++)
        {
            Sensors.Strays[j] = Plant.Stray(j);
        }
    }

    /// <summary>The room that the corners of a diagonal move take from one channel at z.</summary>
    public float Diagonal(int channel, float[] z) =>
        channel >= Plant.Sensors ? Formulas!.Bound(channel, z, out _, out _) : Sensors.Diagonal(channel, z);

    /// <summary>The room that one channel leaves at z, for the move that is aimed at.</summary>
    /// <param name="channel">A sensor or a known limit.</param>
    /// <param name="z">The position.</param>
    /// <param name="enough">A cheap bound will do if it leaves this much.</param>
    /// <param name="kept">Room that does not count, since it is to be kept in hand.</param>
    public float Room(int channel, float[] z, float enough, float kept = 0)
    {
        float value,
            margin;
        if (channel >= Plant.Sensors)
        {
            Formulas!.Bound(channel, z, out value, out margin);
        }
        else if (Plant.LimitCount(channel) == 0 || !Sensors.Planes[channel].Known)
        {
            return PathTest.Room(Plant, channel, float.NaN, float.NaN);
        }
        else
        {
            kept += Transient == null ? 0 : Transient.Excursion(channel);
            Sensors.BoundByLatest(channel, z, out value, out margin);
            float cheap = PathTest.Room(Plant, channel, value - margin - kept, value + margin + kept);
            if (enough <= cheap)
            {
                return cheap;
            }

            Sensors.Tighten(channel, z, ref value, ref margin);
        }

        return PathTest.Room(Plant, channel, value - margin - kept, value + margin + kept);
    }
}
