namespace ReliableFW.Nano;

/// <summary>
/// The stations to which the quadratics are fitted. The evidence keeps those that bound a plane best; this keeps enough for
/// a quadratic, and drops the one with the least leverage in that fit.
/// </summary>
internal sealed class SamplePool
{
    public readonly Stations Stations;

    /// <summary>The station that the next one replaces, once the pool is full.</summary>
    public int Weakest;

    /// <summary>How many stations the last intake added. Any but the latest are start-up's, and fill the first places.</summary>
    public int Added;

    private readonly RunProgress _progress;
    private readonly Stations _evidence;
    private readonly Tempo? _tempo;
    private readonly StationLog _log;
    private readonly float[] _z;
    private readonly float[] _means;
    private long _readings;

    /// <param name="plant">The sizes.</param>
    /// <param name="progress">Its count of readings tells a new station.</param>
    /// <param name="evidence">The planners' copy of the evidence's stations.</param>
    /// <param name="model">There is a place for each of its terms, and a few more by which to judge the fit.</param>
    /// <param name="tempo">Gives the time, if the plant drifts.</param>
    public SamplePool(PlantSpec plant, RunProgress progress, Stations evidence, LocalModel model, Tempo? tempo)
    {
        Stations = new Stations(plant, model.Terms.Count + plant.Inputs + 3);
        _progress = progress;
        _evidence = evidence;
        _tempo = tempo;
        _log = new StationLog(Stations);
        _z = new float[plant.Inputs + 1];
        _means = new float[plant.Sensors];
    }

    public void Restart() => _readings = Stations.Count = 0;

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
        _evidence.CopyPosition(station, _z);
        System.Array.Copy(_evidence.Means, station * _means.Length, _means, 0, _means.Length);
        _log.Put(Stations.Count < Stations.Capacity ? Stations.Count : Weakest, _z, _means, _evidence.Readings[station], 0);
        if (_tempo != null)
        {
            _log.Date(_tempo.Now - (long)(1000 * _evidence.Age(station)), _tempo.Now);
        }

        Added++;
    }
}
