using System;

namespace ReliableFW.Nano;

/// <summary>
/// Bounds how far each sensor can still be from its settled value; docs/theory/slow.md derives it. Every move adds its gross effect,
/// and every response time at rest leaves a tenth. The gate charges the moves to one of these, and planners get a copy.
/// </summary>
internal sealed class Transient
{
    // Covers float32's error in sums and powers.
    private const float Inflation = 1.001f;

    // A lag before a bend makes lengths count this many times: 1 + 10^(-1/2), rounded up.
    private const float LagBeforeBend = 4 / 3f;

    // A response may be lengthened to this many times the declared one. No decay is counted past MostDecades.
    private const float MostGrowth = 16;
    private const float MostDecades = 20;

    // The watch looks for a response of this many times the declared one.
    private const float SuspectedResponses = 2.5f;

    /// <summary>For each sensor: what its readings suggested was still to come as the batch began; or 0.</summary>
    public readonly float[] Suspected;

    /// <summary>The least that the plant has been at rest, in milliseconds: by now, and by the first reading of the batch.</summary>
    public float Rested;
    public float RestedAtBatch;

    private readonly PlantSpec _plant;
    private readonly StationBound _bound;
    private readonly StartUpEffects _startUp;

    // For each sensor: T; and as of the end of the last move, U and X, which are the moves' effects and their ‖Δ‖c, decayed.
    private readonly float[] _responses;
    private readonly float[] _effects;
    private readonly float[] _lengths;

    // What the earlier moves would have left on top of U, were the response the suspected one.
    private readonly float[] _suspectedEffects;

    // As z: where the actuators were last sent, and where they are about to be.
    private readonly float[] _position;
    private readonly float[] _destination;

    /// <param name="plant">The responses.</param>
    /// <param name="bound">Its planes give the steepness.</param>
    public Transient(PlantSpec plant, StationBound bound)
    {
        _plant = plant;
        _bound = bound;
        _startUp = new StartUpEffects(plant);
        Suspected = new float[plant.Sensors];
        _responses = new float[plant.Sensors];
        _effects = new float[plant.Sensors];
        _lengths = new float[plant.Sensors];
        _suspectedEffects = new float[plant.Sensors];
        _position = new float[plant.Inputs + 1];
        _destination = new float[plant.Inputs + 1];
        Forget();
    }

    /// <summary>A batch has been read since the last move, so the responses' envelopes hold from now on.</summary>
    public bool WasRead { get; private set; }

    /// <summary>The longest response. No reading may be used before half of it has passed.</summary>
    public float LongestResponse => Scalar.Largest(_responses, _responses.Length);

    public float Response(int sensor) => _responses[sensor];

    /// <summary>Goes back to the declared responses.</summary>
    public void Forget()
    {
        for (int i = 0; i < _responses.Length; i++)
        {
            _responses[i] = _plant.Response(i);
        }
    }

    /// <summary>Doubles a sensor's response, for start-up to begin again. False if it has none, or may have no longer one.</summary>
    public bool Lengthen(int sensor)
    {
        bool room = _responses[sensor] < MostGrowth * _plant.Response(sensor);
        _responses[sensor] *= room ? 2 : 1;
        return room;
    }

    /// <summary>The plant has just come to the start, from nobody knows where.</summary>
    public void Restart()
    {
        _plant.ScaledStart(_position);
        Scalar.Clear(_effects);
        Scalar.Clear(_lengths);
        Scalar.Clear(_suspectedEffects);
        _startUp.Restart();
        Rested = RestedAtBatch = 0;
        WasRead = false;
    }

    /// <summary>Notes the first reading after a move.</summary>
    public void NoteFirstReading(float[] readings) => _startUp.NoteFirstReading(readings);

    /// <summary>The share of an effect that can still be to come after a rest of half a response or more.</summary>
    public float Decay(int sensor, float rested) =>
        _responses[sensor] == 0 ? 0 : Inflation * (float)Math.Pow(10, -Scalar.Min(rested / _responses[sensor], MostDecades));

    public float SuspectedDecay(int sensor, float rested) => Decay(sensor, rested / SuspectedResponses);

    /// <summary>The rest after which no more than an amount is left of an effect.</summary>
    public float RestFor(int sensor, float effect, float left) =>
        effect <= left ? 0 : _responses[sensor] * Scalar.Log(effect / Scalar.Max(left, Scalar.Tiny)) / Scalar.Log(10);

    /// <summary>U as the last move left it.</summary>
    public float Effect(int sensor) => _effects[sensor] + _startUp.Known(sensor);

    /// <summary>The same, helped by a mean that is within an error of the truth, and was read after a rest.</summary>
    public float EffectSeen(int sensor, float mean, float error, float rested) =>
        _effects[sensor] + _startUp.Seen(sensor, mean, error, _effects[sensor], Decay(sensor, rested), rested);

    /// <summary>Sets the destination that the questions below are about.</summary>
    public void Aim(float[] z)
    {
        for (int j = 0; j < _plant.Inputs; j++)
        {
            _destination[j] = _plant.Input(j).Held ? 0 : z[j];
        }

        _destination[_plant.Inputs] = 1;
    }

    /// <summary>U as the move would leave it.</summary>
    public float EffectAfter(int sensor) => Left(sensor) + Gross(sensor, _position, _destination);

    /// <summary>How far outside its settled values a channel may be, from now until the move has settled; 0 if that is not promised.</summary>
    public float Excursion(int channel)
    {
        float overshoot = _plant.Overshoot(channel);
        if (overshoot == 0 || !_bound.Planes[channel].Known)
        {
            return 0;
        }

        float gross = Gross(channel, _position, _destination);
        return Left(channel) + (gross == 0 ? 0 : overshoot * (gross + 2 * _plant.Tolerance(channel)));
    }

    /// <summary>Charges the move. Without a fit it can only be to the start or to a probe, so it is taken by way of the start.</summary>
    public void Move()
    {
        _startUp.NoteMove(_destination, Rested);
        for (int i = 0; i < _effects.Length; i++)
        {
            bool fitted = _bound.Planes[i].Known;
            _suspectedEffects[i] = SuspectedDecay(i, Rested) * (Effect(i) + _suspectedEffects[i]) - Left(i);
            _effects[i] = fitted ? EffectAfter(i) : Left(i) + Gross(i, _position, _startUp.Start);
            _lengths[i] *= Decay(i, Rested);
            _lengths[i] += Length(i, _position, fitted ? _destination : _startUp.Start);
            if (!fitted)
            {
                float probe = Length(i, _startUp.Start, _destination);
                _effects[i] += Bend(probe, 0, _lengths[i]);
                _lengths[i] += probe;
            }

            _startUp.Expect(i, !fitted);
        }

        Scalar.Copy(_destination, _position);
        Rested = RestedAtBatch = 0;
        WasRead = false;
    }

    /// <summary>Takes in a batch's mean at the position. Returns the most that was still to come at its first reading.</summary>
    /// <param name="sensor">The sensor.</param>
    /// <param name="mean">Its mean.</param>
    /// <param name="error">The most that this is off the true readings.</param>
    public float Read(int sensor, float mean, float error)
    {
        WasRead = true;
        if (RestedAtBatch < _responses[sensor] / 2)
        {
            return Scalar.Huge;
        }

        float decay = Decay(sensor, RestedAtBatch);
        _startUp.Learn(sensor, _startUp.Seen(sensor, mean, error, _effects[sensor], decay, RestedAtBatch), _bound.Planes[sensor]);

        // A swing of the room must not count for more than a slower response could have left.
        float slower = SuspectedDecay(sensor, RestedAtBatch) * (Effect(sensor) + _suspectedEffects[sensor]),
            unsettled = Scalar.Max(decay * Effect(sensor), Scalar.Min(Suspected[sensor], slower));
        _startUp.NoteReading(sensor, mean, error + unsettled, RestedAtBatch);
        return unsettled;
    }

    public void CopyTo(Transient other)
    {
        for (int i = 0; i < _effects.Length; i++)
        {
            other._effects[i] = Effect(i);
        }

        Scalar.Copy(_responses, other._responses);
        Scalar.Copy(_lengths, other._lengths);
        Scalar.Copy(_position, other._position);
        other.Rested = Rested;
    }

    private float Left(int sensor) => Decay(sensor, Rested) * Effect(sensor);

    // The sum over the inputs of the size of each one's effect. The steepness is the centre's, as of its batch.
    private float Gross(int sensor, float[] from, float[] to)
    {
        float[] steepness = _bound.Planes[sensor].Steepness;
        float effect = 0,
            drifted = 2 * _plant.Drift(sensor) * _bound.Ahead;
        for (int j = 0; j < steepness.Length; j++)
        {
            effect += to[j] == from[j] ? 0 : steepness[j] * Scalar.Abs(to[j] - from[j]) + drifted;
        }

        return _plant.Curvature(sensor) == 0
            ? effect
            : effect
                + Bend(
                    Length(sensor, from, to),
                    Length(sensor, from, _bound.Stations.Centre),
                    Decay(sensor, Rested) * _lengths[sensor]
                );
    }

    private float Length(int sensor, float[] from, float[] to) => Scalar.Sqrt(_plant.Bend(sensor, from, to));

    // What a change of slope adds to a move that begins at a distance from the centre, after earlier moves of some length.
    private static float Bend(float length, float distance, float earlier) =>
        2 * length * (distance + LagBeforeBend * (length + earlier));
}
