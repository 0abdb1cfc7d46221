using System;

namespace ReliableFW.Nano;

/// <summary>
/// The stations to which the quadratics are fitted. The evidence keeps those that bound a plane best; this keeps enough for
/// a quadratic, and drops the one with the least leverage in that fit.
/// </summary>
internal sealed class RegressionSet
{
    /// <summary>One row a station, with an entry for each sensor.</summary>
    public readonly float[] Means;
    public readonly float[] Readings;
    public int Count;
    public int Latest;

    /// <summary>The station that the next one replaces, once the pool is full.</summary>
    public int Weakest;

    /// <summary>How many stations the last intake added. Any but the latest are start-up's, and fill the first places.</summary>
    public int Added;

    private readonly Workspace _work;

    // One row a station: its scaled inputs. And when its batch began, in milliseconds; null if nothing drifts.
    private readonly float[] _positions;
    private readonly long[]? _times;

    // The run's readings at the last intake, and when the latest batch ended.
    private long _readings;
    private long _endedAt;

    public RegressionSet(Workspace work)
    {
        PlantSpec plant = work.Plant;
        _work = work;
        // A place for each of the model's terms, and a few more by which to judge the fit.
        int capacity = work.Model.Basis.Count + plant.Inputs + 3;
        Means = new float[capacity * plant.Sensors];
        Readings = new float[capacity];
        _positions = new float[capacity * plant.Inputs];
        _times = work.Schedule == null ? null : new long[capacity];
    }

    public void Restart() => _readings = Count = 0;

    public float Mean(int station, int sensor) => Means[station * _work.Plant.Sensors + sensor];

    /// <summary>The seconds from the start of a station's batch to the end of the latest; 0 if nothing drifts.</summary>
    public float Age(int station) => _times == null ? 0 : (_endedAt - _times[station]) / 1000f;

    /// <summary>Writes a station's scaled inputs less the latest's.</summary>
    public void CopyOffset(int station, float[] offset)
    {
        float[] positions = _positions;
        for (int inputs = _work.Plant.Inputs, at = station * inputs, latest = Latest * inputs, j = 0; j < inputs; j++)
        {
            offset[j] = positions[at + j] - positions[latest + j];
        }
    }

    /// <summary>Writes a station's z.</summary>
    public void CopyPosition(int station, float[] z)
    {
        int inputs = _work.Plant.Inputs;
        CopyOffset(station, z);
        for (int j = 0; j < inputs; j++)
        {
            z[j] += _positions[Latest * inputs + j];
        }

        z[inputs] = 1;
    }

    /// <summary>Takes in the evidence's latest station, if it is new; and at first all of them.</summary>
    public void TakeIn()
    {
        Stations evidence = _work.Bounds.Sensors.Stations;
        Added = 0;
        for (int s = 0; _readings == 0 && s < evidence.Count; s++)
        {
            if (s != evidence.Latest)
            {
                Add(evidence, s);
            }
        }

        if (_readings != _work.Progress.Readings)
        {
            Add(evidence, evidence.Latest);
        }

        _readings = _work.Progress.Readings;
    }

    private void Add(Stations evidence, int station)
    {
        int inputs = _work.Plant.Inputs,
            sensors = _work.Plant.Sensors;
        Latest = Count < Readings.Length ? Count++ : Weakest;
        for (int j = 0; j < inputs; j++)
        {
            _positions[Latest * inputs + j] = evidence.Offsets[station * inputs + j] + evidence.Centre[j];
        }

        Array.Copy(evidence.Means, station * sensors, Means, Latest * sensors, sensors);
        Readings[Latest] = evidence.Readings[station];
        if (_work.Schedule != null)
        {
            _endedAt = _work.Schedule.Now;
            _times![Latest] = _endedAt - (long)(1000 * evidence.Age(station));
        }

        Added++;
    }
}
