using System;

namespace ReliableFW.Nano;

/// <summary>
/// On some plants the straight line home is not safe. This keeps waypoints from the start to where the present move
/// began, each joined to the next by a line that passed the path test.
/// </summary>
internal sealed class ReturnPath
{
    private const int Capacity = 64;

    private readonly PlantSpec _plant;

    // One row a waypoint: its position, in the plant's units; and its rooms, as the gate lists them.
    private readonly float[] _waypoints;
    private readonly float[] _rooms;
    private readonly float[] _line;

    // The waypoint that no shortcut may pass by: the planner's best position.
    private int _pinned;

    /// <param name="plant">The curvatures.</param>
    /// <param name="rooms">How many a position has: one for each channel, and perhaps as many again for a diagonal move.</param>
    public ReturnPath(PlantSpec plant, int rooms)
    {
        _plant = plant;
        _waypoints = new float[Capacity * plant.Inputs];
        _rooms = new float[Capacity * rooms];
        _line = new float[plant.Inputs];
    }

    public int Count { get; private set; }

    /// <summary>No further move may be made, since the return path from it could not be kept.</summary>
    public bool Full => Count == Capacity && !_plant.Drifts;

    /// <summary>The next move may be the last that is allowed.</summary>
    public bool NearlyFull => Capacity - 1 <= Count && !_plant.Drifts;

    public float Waypoint(int index, int input) => _waypoints[index * _plant.Inputs + input];

    public float Room(int index, int channel) => _rooms[index * (_rooms.Length / Capacity) + channel];

    /// <summary>The start's rooms are not yet known, so they count as none.</summary>
    public void Restart(float[] start)
    {
        Array.Copy(start, _waypoints, start.Length);
        Scalar.Clear(_rooms);
        Count = 1;
        _pinned = 0;
    }

    /// <summary>Adds a position that a tested line joins to the last waypoint. It drops those that a shortcut makes needless.</summary>
    /// <param name="position">In the plant's units.</param>
    /// <param name="rooms">Those that were shown there.</param>
    /// <param name="pin">It becomes the pinned waypoint.</param>
    public void Add(float[] position, float[] rooms, bool pin = false)
    {
        Put(PlaceFor(position, rooms, pin ? 0 : _pinned), position, rooms);
        _pinned = pin ? Count - 1 : _pinned;
    }

    public bool EndsAt(float[] position)
    {
        bool there = true;
        for (int j = 0; j < position.Length; j++)
        {
            there &= position[j] == Waypoint(Count - 1, j);
        }

        return there;
    }

    /// <summary>How many lines lead back from the centre to the pinned waypoint.</summary>
    public int LinesToPinned(float[] centre) => Before(centre) + 1 - _pinned;

    /// <summary>Writes the waypoint that lies one line back from the centre.</summary>
    public void CopyBefore(float[] centre, float[] position) =>
        Array.Copy(_waypoints, Before(centre) * centre.Length, position, 0, centre.Length);

    /// <summary>Makes that waypoint the last, and copies out its rooms.</summary>
    public void StepBack(float[] centre, float[] rooms)
    {
        int index = Before(centre);
        Array.Copy(_rooms, index * rooms.Length, rooms, 0, rooms.Length);
        Count = index + 1;
        _pinned = _pinned < index ? _pinned : index;
    }

    /// <summary>How many waypoints lead to a position that a tested line joins to the last, by the first shortcut.</summary>
    public int CountTo(float[] position, float[] rooms)
    {
        int count = 1;
        while (count < Count && !Joins(count - 1, position, rooms))
        {
            count++;
        }

        return count;
    }

    // The waypoint from which a tested line led to the centre, which may itself be the last.
    private int Before(float[] centre) => EndsAt(centre) && 1 < Count ? Count - 2 : Count - 1;

    private int PlaceFor(float[] position, float[] rooms, int first)
    {
        for (int index = first; index < Count && index < Capacity - 1; index++)
        {
            if (Joins(index, position, rooms))
            {
                return Scalar.Largest(_line, _line.Length) == 0 ? index : index + 1;
            }
        }

        // Old waypoints prove nothing on a drifting plant, which must always be free to move.
        return Count < Capacity ? Count : Count - 1;
    }

    private void Put(int index, float[] position, float[] rooms)
    {
        Array.Copy(position, 0, _waypoints, index * position.Length, position.Length);
        Array.Copy(rooms, 0, _rooms, index * rooms.Length, rooms.Length);
        Count = index + 1;
    }

    // Whether the line from a waypoint passes the path test.
    private bool Joins(int index, float[] position, float[] rooms)
    {
        for (int j = 0, at = index * position.Length; j < position.Length; j++)
        {
            _line[j] = (_waypoints[at + j] - position[j]) / _plant.Input(j).Range;
        }

        bool passes = true;
        int first = _plant.IsDiagonal(_line) ? _plant.Channels : 0;
        for (int i = 0, at = index * rooms.Length + first; passes && i < _plant.Channels; i++)
        {
            passes = PathTest.Passes(_rooms[at + i], rooms[first + i], _plant.Bend(i, _line));
        }

        return passes;
    }
}
