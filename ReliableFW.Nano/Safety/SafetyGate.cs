using System;

namespace ReliableFW.Nano;

/// <summary>Decides where the actuators may go. Every position that the library asks for is this type's, and only it sets one.</summary>
internal sealed class SafetyGate
{
    /// <summary>In <see cref="MoveNear"/>, the centre itself.</summary>
    public const int Centre = -1;

    /// <summary>The approved position as z = (x, 1). Callers only read it.</summary>
    public readonly float[] Scaled;

    /// <summary>The limit that refused the last position tested.</summary>
    public int RefusedBy;

    private readonly Margins _margins;
    private readonly bool _probesUntested;
    private readonly float[] _position;
    private readonly float[] _remembered;

    // The start, then the last position that passed.
    private readonly float[] _centre;
    private bool _startingUp;
    private bool _moved;

    /// <param name="margins">The evidence.</param>
    /// <param name="probesUntested">The paper's weaker promise: probes around a position that passed are not tested.</param>
    public SafetyGate(Margins margins, bool probesUntested)
    {
        InputSpace space = margins.Space;
        _margins = margins;
        _probesUntested = probesUntested;
        Scaled = new float[space.Count + 1];
        _position = new float[space.Count];
        _remembered = new float[space.Count];
        _centre = new float[space.Count];
        Scaled[space.Count] = 1;
    }

    public float Position(int input) => _position[input];

    /// <summary>The start is always open: it is a start-up position, and start-up ends only once it has passed.</summary>
    public float Start(int input) => _margins.Space.Snap(input, _margins.Space.Start[input]);

    /// <summary>Whether the position changed since the last call.</summary>
    public bool TakeMoved()
    {
        bool moved = _moved;
        _moved = false;
        return moved;
    }

    public void Restart()
    {
        _startingUp = true;
        Scalar.Copy(_margins.Space.Start, _centre);
        MoveNear(Centre);
        Remember();
    }

    /// <summary>Moves to the position that the actuators would really take for z, if that passes the safety test.</summary>
    public bool TryMove(float[] z)
    {
        // The test whitens its position into this array anyway, so it can start there.
        float[] candidate = _margins.Whitened;
        InputSpace space = _margins.Space;
        candidate[space.Count] = 1;
        for (int j = 0; j < space.Count; j++)
        {
            candidate[j] = space.Scale(j, space.Snap(j, space.Unscale(j, z[j])));
        }

        if (!_margins.Ready || !Passes(candidate))
        {
            return false;
        }

        for (int j = 0; j < space.Count; j++)
        {
            Set(j, _centre[j] = space.Snap(j, space.Unscale(j, z[j])));
        }

        _startingUp = false;
        return true;
    }

    /// <summary>The safety test: every limit's estimated slack covers its margin. NaN fails on both runtimes.</summary>
    public bool Passes(float[] z)
    {
        Margins margins = _margins;
        margins.Evaluate(z);
        for (int i = 0; i < margins.Values.Length; i++)
        {
            float margin = margins.Margin(i),
                value = margins.Values[i];
            if (!(Scalar.IsFinite(margin + value) && margin <= value - margins.Min[i] && margin <= margins.Max[i] - value))
            {
                RefusedBy = margins.NearerLimit(i);
                return false;
            }
        }

        return true;
    }

    /// <summary>Moves, untested, to probe 2·input + side around the centre. Only start-up and the paper's methods may.</summary>
    public void MoveNear(int probe)
    {
        if (!_startingUp && !_probesUntested)
        {
            throw new InvalidOperationException();
        }

        InputSpace space = _margins.Space;
        for (int j = 0; j < space.Count; j++)
        {
            float centre = _centre[j],
                sign = j != probe >> 1 ? 0
                : (probe & 1) == 0 ? 1
                : -1;
            float position = space.Snap(j, centre + sign * space.Probe[j]);
            if (space.Probe[j] < Scalar.Abs(position - centre))
            {
                position = space.Snap(j, position - sign * Scalar.Max(space.Resolution[j], space.Spacing(j)));
            }

            Set(j, position);
        }
    }

    /// <summary>Keeps the present position, which is the start or has just passed, for <see cref="Recall"/>.</summary>
    public void Remember() => Scalar.Copy(_position, _remembered);

    /// <summary>Returns to the remembered position. One that passed once stays safe.</summary>
    public void Recall()
    {
        for (int j = 0; j < _margins.Space.Count; j++)
        {
            Set(j, _remembered[j]);
        }
    }

    private void Set(int input, float position)
    {
        _moved |= _position[input] != position;
        _position[input] = position;
        Scaled[input] = _margins.Space.Scale(input, position);
    }
}
