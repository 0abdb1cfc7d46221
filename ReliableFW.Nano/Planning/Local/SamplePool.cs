using System;

namespace ReliableFW.Nano;

/// <summary>
/// The stations to which the quadratics are fitted. The evidence keeps those that bound a plane best; this keeps enough for
/// a quadratic, and drops the one with the least leverage in that fit.
/// </summary>
internal sealed class SamplePool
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

    private readonly PlantSpec _plant;
    private readonly RunProgress _progress;
    private readonly Stations _evidence;
    private readonly Tempo? _tempo;

    // One row a station: its scaled inputs. And when its batch began, in milliseconds; null if nothing drifts.
    private readonly float[] _positions;
    private readonly long[]? _times;

    // The run's readings at the last intake, and when the latest batch ended.
    private long _readings;
    private long _endedAt;

    /// <param name="plant">The sizes.</param>
    /// <param name="progress">Its count of readings tells a new station.</param>
    /// <param name="evidence">The planners' copy of the evidence's stations.</param>
    /// <param name="model">There is a place for each of its terms, and a few more by which to judge the fit.</param>
    /// <param name="tempo">Gives the time, if the plant drifts.</param>
    public SamplePool(PlantSpec plant, RunProgress progress, Stations evidence, LocalModel model, Tempo? tempo)
    {
        int capacity = model.Terms.Count + plant.Inputs + 3;
        Means = new float[capacity * plant.Sensors];
        Readings = new float[capacity];
        _plant = plant;
        _progress = progress;
        _evidence = evidence;
        _tempo = tempo;
        _positions = new float[capacity * plant.Inputs];
        _times = tempo == null ? null : new long[capacity];
    }

    public void Restart() => _readings = Count = 0;

    public float Mean(int station, int sensor) => Means[station * _plant.Sensors + sensor];

    /// <summary>The seconds from the start of a station's batch to the end of the latest; 0 if nothing drifts.</summary>
    public float Age(int station) => _times == null ? 0 : (_endedAt - _times[station]) / 1000f;

    /// <summary>Writes a station's scaled inputs less the latest's.</summary>
    public void CopyOffset(int station, float[] offset)
    {
        float[] positions = _positions;
        for (int inputs = _plant.Inputs, at = station * inputs, latest = Latest * inputs, j = 0; j < inputs; j++)
        {
            offset[j] = positions[at + j] - positions[latest + j];
        }
    }

    /// <summary>Writes a station's z.</summary>
    public void CopyPosition(int station, float[] z)
    {
        int inputs = _plant.Inputs;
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
        Added = 0;
        for (int s = 0; _readings == 0 && s < _evidence.Count; s++)
        {
            if (s != _evidence.Latest)
            {
                Add(s);
            }
        }

        if (_readings != _progress.Readings)
        {
            Add(_evidence.Latest);
        }

        _readings = _progress.Readings;
    }

    private void Add(int station)
    {
        int inputs = _plant.Inputs,
            sensors = _plant.Sensors;
        Latest = Count < Readings.Length ? Count++ : Weakest;
        for (int j = 0; j < inputs; j++)
        {
            _positions[Latest * inputs + j] = _evidence.Offsets[station * inputs + j] + _evidence.Centre[j];
        }

        Array.Copy(_evidence.Means, station * sensors, Means, Latest * sensors, sensors);
        Readings[Latest] = _evidence.Readings[station];
        if (_tempo != null)
        {
            _endedAt = _tempo.Now;
            _times![Latest] = _endedAt - (long)(1000 * _evidence.Age(station));
        }

        Added++;
    }
}
