using System;

namespace ReliableFW.Nano;

/// <summary>A fixed pool of positions, each with the sensors' means over one batch there. The centre is the latest of them.</summary>
internal sealed class Stations
{
    /// <summary>The latest station's z.</summary>
    public readonly float[] Centre;

    /// <summary>One row a station: its scaled inputs less the centre's.</summary>
    public readonly float[] Offsets;

    /// <summary>One row a station, with an entry for each sensor.</summary>
    public readonly float[] Means;

    /// <summary>Each station's readings, and the bound on its means' noise, in noises.</summary>
    public readonly float[] Readings;
    public readonly float[] Errors;

    /// <summary>The seconds from the start of each station's batch to the end of the latest; null if nothing drifts.</summary>
    public readonly float[]? Ages;

    /// <summary>Like the means: the most that each was still to change by when its batch began; null if nothing lags.</summary>
    public readonly float[]? Pending;

    public int Count;
    public int Latest;

    private readonly int _sensors;

    public Stations(PlantSpec plant)
    {
        _sensors = plant.Sensors;
        int capacity = 3 * plant.Inputs + 4;
        Centre = new float[plant.Inputs + 1];
        Offsets = new float[capacity * plant.Inputs];
        Means = new float[capacity * _sensors];
        Readings = new float[capacity];
        Errors = new float[capacity];
        Ages = plant.Drifts ? new float[capacity] : null;
        Pending = plant.Lags ? new float[Means.Length] : null;
    }

    public int Capacity => Readings.Length;

    public float Age(int station) => Ages == null ? 0 : Ages[station];

    public float Unsettled(int station, int sensor) => Pending == null ? 0 : Pending[station * _sensors + sensor];

    public float Mean(int station, int sensor) => Means[station * _sensors + sensor];

    /// <summary>Writes a station's offset, then a 1.</summary>
    public void CopyOffset(int station, float[] z)
    {
        int inputs = Centre.Length - 1;
        Array.Copy(Offsets, station * inputs, z, 0, inputs);
        z[inputs] = 1;
    }

    public void CopyTo(Stations other)
    {
        Scalar.Copy(Centre, other.Centre);
        Scalar.Copy(Offsets, other.Offsets);
        Scalar.Copy(Means, other.Means);
        Scalar.Copy(Readings, other.Readings);
        Scalar.Copy(Errors, other.Errors);
        if (Ages != null)
        {
            Scalar.Copy(Ages, other.Ages!);
        }

        if (Pending != null)
        {
            Scalar.Copy(Pending, other.Pending!);
        }

        other.Count = Count;
        other.Latest = Latest;
    }
}
