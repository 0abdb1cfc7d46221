using System;

namespace ReliableFW.Nano;

/// <summary>Where and when each station was read. Offsets and ages are worked out afresh from it, so that rounding cannot build up.</summary>
internal sealed class StationLog
{
    private readonly Stations _stations;

    // One row a station; and when its batch began, in milliseconds, if anything drifts.
    private readonly float[] _positions;
    private readonly long[]? _times;

    public StationLog(Stations stations)
    {
        _stations = stations;
        _positions = new float[stations.Offsets.Length];
        _times = stations.Ages == null ? null : new long[stations.Capacity];
    }

    /// <summary>Fills a place in the pool, or the next empty one, and makes that station the centre.</summary>
    public void Put(int place, float[] z, float[] means, float readings, float error)
    {
        Stations stations = _stations;
        int inputs = z.Length - 1;
        stations.Latest = place;
        stations.Count += place == stations.Count ? 1 : 0;
        stations.Readings[place] = readings;
        stations.Errors[place] = error;
        Scalar.Copy(z, stations.Centre);
        Array.Copy(z, 0, _positions, place * inputs, inputs);
        Array.Copy(means, 0, stations.Means, place * means.Length, means.Length);
        float[] positions = _positions,
            offsets = stations.Offsets;
        for (int count = stations.Count, s = 0, at = 0; s < count; s++)
        {
            for (int j = 0; j < inputs; j++, at++)
            {
                offsets[at] = positions[at] - z[j];
            }
        }
    }

    /// <summary>Says when the latest station's batch began and ended.</summary>
    public void Date(long began, long ended)
    {
        _times![_stations.Latest] = began;
        for (int s = 0; s < _stations.Count; s++)
        {
            _stations.Ages![s] = (ended - _times[s]) / 1000f;
        }
    }
}
