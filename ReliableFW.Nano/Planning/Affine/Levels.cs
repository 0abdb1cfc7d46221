namespace ReliableFW.Nano;

/// <summary>
/// A run first treats stepped inputs as continuous, and leaves room for their rounding. When that ends, those whose steps
/// matter are held on their levels, the room goes to the other inputs, and only a search of neighbours changes a level.
/// </summary>
internal sealed class Levels
{
    // The other inputs' own rounding is allowed for this many times, which covers its effect on the width.
    private const float FineRoundings = 2;

    private readonly PlantSpec _plant;

    // A neighbour is this many levels away along each input. In all they are at most the distance, which grows.
    private readonly int[] _offsets;
    private int _distance;
    private int _tried;

    // Scaled: an input with a longer step than this is held.
    private float _finestStep;

    public Levels(PlantSpec plant)
    {
        _plant = plant;
        _offsets = new int[plant.Inputs];
    }

    /// <summary>Some input is held.</summary>
    public bool Held => _finestStep < 1;

    public bool Holds(int input) => _finestStep * _plant.Input(input).Range < _plant.Input(input).Resolution;

    public void Release() => _finestStep = 1;

    /// <summary>Holds the inputs whose steps matter beside the way from the start to a position. True if that is news.</summary>
    public bool Hold(float[] z)
    {
        if (Held)
        {
            return false;
        }

        _finestStep = AffineTuning.FinestShare * Scalar.Largest(z, _offsets.Length);
        for (int j = 0; j < _offsets.Length; j++)
        {
            if (Holds(j))
            {
                return true;
            }
        }

        Release();
        return false;
    }

    /// <summary>Cuts the fit's room for rounding to what the inputs that are not held need.</summary>
    public void FreeRoom(AffineFit fit)
    {
        Scalar.Clear(fit.SnapRoom);
        for (int j = 0; j < _offsets.Length; j++)
        {
            InputSpec input = _plant.Input(j);
            float error = FineRoundings * (Holds(j) ? input.Spacing / input.Range : input.SnapError);
            for (int i = 0; i < _plant.Sensors; i++)
            {
                fit.SnapRoom[i] += error * Scalar.Abs(fit.Coefficients[i * (_offsets.Length + 1) + j]);
            }
        }
    }

    public void RestartNeighbours()
    {
        System.Array.Clear(_offsets, 0, _offsets.Length);
        _distance = 1;
        _tried = 0;
    }

    /// <summary>Moves a position to its next neighbour, nearest first. False when enough have been tried.</summary>
    public bool NextNeighbour(float[] z)
    {
        while (!CountOn())
        {
            if (!Held || AffineTuning.Neighbours < _tried)
            {
                return false;
            }

            _distance += (_distance + 1) / 2;
        }

        _tried++;
        for (int j = 0; j < _offsets.Length; j++)
        {
            InputSpec input = _plant.Input(j);
            z[j] = input.Scale(input.Snap(input.Unscale(z[j]) + _offsets[j] * input.Resolution));
        }

        return true;
    }

    // An odometer whose digits run 0, 1, -1, 2, -2 and so on. False when it has come round to all zeros.
    private bool CountOn()
    {
        int left = _distance;
        foreach (int offset in _offsets)
        {
            left -= offset < 0 ? -offset : offset;
        }

        for (int j = 0; j < _offsets.Length; j++)
        {
            int offset = _offsets[j];
            if (0 < offset || (0 < left && Holds(j)))
            {
                _offsets[j] = 0 < offset ? -offset : 1 - offset;
                return true;
            }

            left -= offset;
            _offsets[j] = 0;
        }

        return false;
    }
}
