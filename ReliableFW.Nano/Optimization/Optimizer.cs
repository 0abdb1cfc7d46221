using System;

namespace ReliableFW.Nano;

/// <summary>
/// Tunes a plant without breaking its limits. You own the loop: call <see cref="Next()"/>, move to <see cref="Position"/>,
/// wait for <see cref="WaitMilliseconds"/>, and <see cref="Report"/> the readings wanted. Nothing is allocated after the constructor,
/// and every call does bounded work. Not thread-safe.
/// </summary>
public sealed class Optimizer
{
    /// <summary>The value of <see cref="EstimatedGap"/> before there is an estimate.</summary>
    public const float UnknownGap = RunProgress.Unknown;

    /// <summary>Where the actuators should be, in the plant's units. A copy: writing to it steers nothing.</summary>
    public readonly float[] Position;

    internal readonly PlantSpec Plant;
    internal readonly SafetyGate Gate;

    /// <summary>The bounds at <see cref="Position"/>, as they stood when it was approved.</summary>
    internal readonly Bounds Here;

    private const long LargestBatch = 2000000000000000;

    // About the most multiply-adds in the slices that PlanSome runs together.
    private const int WorkPerCall = 300;

    private readonly Strategy _strategy;
    private readonly RunProgress _progress;
    private readonly Round _round;
    private readonly BatchMean _batch;
    private readonly int _slicesPerCall;

    // The request in force: the gate's position as z, and the size of the batch to be read there.
    private readonly float[] _scaled;
    private long _wanted;
    private Status _outcome;
    private bool _midRound;

    private Status _status;
    private MoveKind _kind;
    private bool _moved;
    private long _readingsWanted;
    private long _wait;
    private int _moves;

    /// <summary>Checks the settings and takes all the memory that a run needs.</summary>
    /// <exception cref="ArgumentException">A setting cannot work; the message names it.</exception>
    public Optimizer(Settings settings, IObjective objective)
        : this(settings, objective, 1, false) { }

    /// <param name="settings">The plant.</param>
    /// <param name="objective">The cost.</param>
    /// <param name="batchUnit">Batches are whole multiples of this.</param>
    /// <param name="ramped">A controller moves the plant, so every input has a ramp step.</param>
    /// <param name="replace">Lets a test put planners or evidence of its own behind the gate.</param>
    internal Optimizer(Settings settings, IObjective objective, int batchUnit, bool ramped, StrategyChange? replace = null)
    {
        SettingsCheck.Validate(settings);
        SettingsCheck.Require(objective != null, "objective", null, "is incomplete");
        Plant = new PlantSpec(settings, ramped, objective);
        _progress = new RunProgress(settings, batchUnit, Plant.Drifts);
        _strategy = Strategy.For(settings, Plant, _progress, objective!);
        _strategy = replace == null ? _strategy : replace(_strategy, Plant, _progress);
        Gate = new SafetyGate(Plant, _strategy.Evidence, settings.Method != Method.Adaptive, _strategy.Lease);
        _round = new Round(_strategy, Gate, _progress);
        Here = new Bounds(Plant.Channels);
        Position = new float[Plant.Inputs];
        _batch = new BatchMean(Plant.Sensors);
        _slicesPerCall = 1 + WorkPerCall / ((Plant.Inputs + 1) * (Plant.Inputs + 1 + Plant.Sensors));
        _scaled = new float[Plant.Inputs + 1];
        _scaled[Plant.Inputs] = 1;
        Restart();
    }

    internal delegate Strategy StrategyChange(Strategy usual, PlantSpec plant, RunProgress progress);

    /// <summary>What <see cref="Next()"/> last returned.</summary>
    public Status Status => _status;

    /// <summary>Why the actuators went to <see cref="Position"/>.</summary>
    public MoveKind Kind => _kind;

    /// <summary>Whether the last <see cref="Next()"/> changed the position. If not, there is nothing to move or settle.</summary>
    public bool Moved => _moved;

    /// <summary>How many readings to report before the next <see cref="Next()"/>. May be 0.</summary>
    public long ReadingsWanted => _readingsWanted;

    /// <summary>
    /// How long to wait before the first of those readings, from when any move has ended. If a sensor declares a response,
    /// the bounds count on this wait, and there may be one without a move.
    /// </summary>
    public long WaitMilliseconds => _wait;

    /// <summary>The positions asked for so far, the start included.</summary>
    public int Moves => _moves;

    /// <summary>The readings accepted so far. One reading is one sample of all sensors.</summary>
    public long Readings => _progress.Readings + _batch.Count;

    /// <summary>The planning rounds since start-up.</summary>
    public int Rounds => _progress.Rounds;

    /// <summary>The steps that the safety test refused or cut short.</summary>
    public int Refusals => _progress.Refusals;

    /// <summary>How much better the objective is at the nearest optimum within the limits, or <see cref="UnknownGap"/>.</summary>
    /// <remarks>A run that goes on has not shown that nothing is left, whatever the last round's model said.</remarks>
    public float EstimatedGap => _progress.Gap == 0 && _status == Status.Running ? UnknownGap : _progress.Gap;

    /// <summary>The part of that gap which the declared tolerances and the inputs' steps must cost.</summary>
    public float UnavoidableGap => _progress.Unavoidable;

    /// <summary>How much better the objective is here than at the start.</summary>
    public float EstimatedGain => _progress.Improvement;

    /// <summary>The sensor whose limit holds progress back, or -1.</summary>
    public int BlockingSensor => _progress.Blocking.Sensor() < Plant.Sensors ? _progress.Blocking.Sensor() : -1;

    /// <summary>The known limit that holds progress back, by its index in the settings, or -1.</summary>
    public int BlockingLimit => _progress.Blocking.Sensor() < Plant.Sensors ? -1 : _progress.Blocking.Sensor() - Plant.Sensors;

    /// <summary>Which limit of <see cref="BlockingSensor"/> or <see cref="BlockingLimit"/> it is.</summary>
    public Side BlockingSide => _progress.Blocking.Side();

    /// <summary>Whether the first start-up round is in. Until then the fit, slacks and margins read as NaN.</summary>
    public bool HasFit => Here.Known;

    /// <summary>The confidence radius κ now in use, in standard errors.</summary>
    public float Radius => IfFitted(_strategy.Evidence.Radius);

    /// <summary>
    /// On a drifting plant, when <see cref="Position"/> stops being shown safe, in milliseconds; otherwise never.
    /// Until the first reading there is reported it covers the line of the move too, and so may be earlier.
    /// </summary>
    public long LeaseEnds => _strategy.Lease is { } lease ? lease.Ends : long.MaxValue;

    /// <summary>In start-up's first round: the position is an input's last probe, which the affine start-up takes both ways.</summary>
    internal bool EndsInputsProbes
    {
        get
        {
            int each = _strategy is AffineStrategy ? 2 : 1,
                probe = _moves - 1;
            return 0 < probe && probe <= each * Plant.Inputs && probe % each == 0;
        }
    }

    /// <summary>For a controller to keep up to date. It sets the budget, and a drifting plant's leases.</summary>
    internal Timing Timing => _progress.Timing;

    internal RunProgress Progress => _progress;

    internal Evidence Evidence => _strategy.Evidence;

    /// <summary><see cref="Position"/> as z.</summary>
    internal float[] Scaled => _scaled;

    /// <summary>How long after the last move the batch may begin, in milliseconds; 0 unless the plant lags.</summary>
    internal long Rest => _round.Rest;

    /// <summary>A round has been begun by <see cref="PlanSome"/>, and its answer is not yet in.</summary>
    internal bool MidRound => _midRound;

    /// <summary>After an exception: it came from the user's objective or known limit.</summary>
    internal bool InModel => _progress.Model.Calling || _strategy.Evidence.InModel;

    /// <summary>While set, rounds only read the plant where it is.</summary>
    internal bool Held
    {
        set => _progress.Held = value;
    }

    /// <summary>Forgets everything and begins a new run, with a risk of its own.</summary>
    public void Restart()
    {
        _strategy.Evidence.Clear();
        _strategy.StartUp.Restart();
        _strategy.Planner.Restart();
        _progress.Restart();
        Gate.Restart();
        FollowGate();
        _batch.Count = _wanted = _readingsWanted = _wait = _round.Rest = _moves = 0;
        _status = _outcome = Status.Running;
        _kind = MoveKind.Startup;
        Here.Known = _moved = _midRound = false;
    }

    /// <summary>
    /// Plans the next position and batch. If readings are still owed, it asks for the rest at the same position.
    /// An exception from the model passes through and moves nothing.
    /// </summary>
    /// <exception cref="InvalidOperationException">The plant drifts, so the time must be given.</exception>
    public Status Next() =>
        Plant.Drifts ? throw new InvalidOperationException("a plant that drifts needs Next(milliseconds)") : Next(0);

    /// <summary>
    /// The same, for any plant, at a time on a clock that never runs backward. On a drifting plant, never let the time pass
    /// <see cref="LeaseEnds"/>: not in the move, not in the batch, and not before the next call.
    /// </summary>
    public Status Next(long milliseconds)
    {
        SetTime(milliseconds);
        if (_midRound || BeginRound())
        {
            _midRound = false;
            _round.Finish();
            EndRound();
        }

        return _status;
    }

    /// <summary>Reports one reading of every sensor, taken at <see cref="Position"/> after the wait.</summary>
    /// <returns>False, with nothing changed, if a value is NaN or beyond 1e15 in size, or if no readings are wanted.</returns>
    public bool Report(float[] readings) => ReportMean(readings, 1);

    /// <summary>Reports the means of <paramref name="count"/> readings at once; otherwise as <see cref="Report"/>.</summary>
    public bool ReportMean(float[] means, long count)
    {
        if (means == null || means.Length != Plant.Sensors || count < 1 || count > LargestBatch)
        {
            throw new ArgumentException("readings need one value a sensor, and a count of 1 to 2e15");
        }

        if (_wanted == 0 || !Scalar.AreWithin(means, Scalar.Huge))
        {
            return false;
        }

        Arrive();
        if (_batch.Count == 0 && Evidence.Transient is { } transient)
        {
            transient.RestedAtBatch = transient.Rested = Scalar.Max(transient.Rested, Rest);
        }

        _batch.Add(means, count);
        return true;
    }

    /// <summary>The sensor's fitted value at <see cref="Position"/>.</summary>
    public float Fitted(int sensor) => IfBounded(sensor, Here.Values[sensor]);

    /// <summary>The fitted distance from <see cref="Position"/> to a limit, in the sensor's unit; above 1e38 if it is not set.</summary>
    public float Slack(int sensor, Side side) => IfBounded(sensor, Plant.Slack(Limits.Of(sensor, side), Here.Values[sensor]));

    /// <summary>The slack that the safety test demands of this sensor's limits at <see cref="Position"/>.</summary>
    public float Margin(int sensor) => IfBounded(sensor, Here.Margins[sensor]);

    /// <summary>The sensor's fitted value at the start. With <see cref="FittedSlope"/> it gives the fitted limits.</summary>
    public float FittedAtStart(int sensor) => IfFitted(_strategy.Evidence.AtStart(sensor));

    /// <summary>The sensor's fitted change per unit of an input. On a curved plant the fit is a local one, near the position.</summary>
    public float FittedSlope(int sensor, int input) =>
        IfFitted(Plant.Input(input).Held ? 0 : _strategy.Evidence.Slope(sensor, input) / Plant.Input(input).Range);

    /// <summary>The move to <see cref="Position"/> is over.</summary>
    internal void Arrive() => _strategy.Lease?.Arrive();

    /// <summary>Ends a run that made no move of its own, since the gate has retraced an earlier one's way.</summary>
    internal void EndAs(Status status)
    {
        FollowGate();
        _status = _outcome = status;
        _kind = MoveKind.Step;
        Here.Known = Here.Biased = true;
    }

    /// <summary>As <see cref="ReportMean"/>, for readings whose first was taken at a known time.</summary>
    internal bool ReportMeanSince(float[] means, long count, long beganAt)
    {
        if (_strategy.Lease is { } lease && _batch.Count == 0)
        {
            lease.BatchBeganAt = beganAt;
        }

        return ReportMean(means, count);
    }

    /// <summary>Gives the time that the run has really taken. True if that ends the batch, with the readings that it has.</summary>
    internal bool Elapsed(long milliseconds)
    {
        bool over = _progress.Elapsed(milliseconds) && _batch.Count != 0;
        _wanted = over ? _batch.Count : _wanted;
        return over;
    }

    /// <summary>Does a short part of <see cref="Next()"/>, which calls the model once at most. True when the answer is in.</summary>
    internal bool PlanSome(long milliseconds)
    {
        SetTime(milliseconds);
        if (!_midRound)
        {
            _midRound = BeginRound();
            return !_midRound;
        }

        // If the model throws, this stays false, and the next call begins the round again.
        _midRound = _progress.CalledModel = false;
        for (int slice = 0; slice < _slicesPerCall && !_progress.CalledModel; slice++)
        {
            if (_round.Work())
            {
                EndRound();
                return true;
            }
        }

        _midRound = true;
        return false;
    }

    // False if there is nothing to plan: readings are still owed, or the run is over.
    private bool BeginRound()
    {
        _moved = false;
        _wait = 0;
        long count = _batch.Count;
        if (count < _wanted)
        {
            FollowGate();
            _readingsWanted = _wanted - count;
            _wait = count == 0 ? RestLeft() : 0;
            return false;
        }

        _readingsWanted = _wanted = 0;
        if (_outcome != Status.Running)
        {
            FollowGate();
            _status = _outcome;
            return false;
        }

        Arrive();
        if (count == 0)
        {
            _round.Begin();
        }
        else
        {
            _batch.Count = 0;
            _round.Begin(_scaled, _batch.Means, count, _kind, Here);
        }

        return true;
    }

    private void SetTime(long milliseconds)
    {
        if (_strategy.Lease is { } lease && (_moves == 0 || lease.Now < milliseconds))
        {
            lease.Now = milliseconds;
        }
    }

    private void EndRound()
    {
        if (_strategy.Lease is { } lease)
        {
            lease.BatchBeganAt = lease.Now;
        }

        Gate.CopyBounds(Here);
        FollowGate();
        _moved = Gate.Moved || _moves == 0;
        if (_moved)
        {
            _moves++;
            _kind = _round.Kind;
        }

        _wait = _moved ? (long)Timing.Settle : 0;
        _wait = _wait < RestLeft() ? RestLeft() : _wait;

        // The run's last move is made while it is still running, and a failed model does not end it.
        _readingsWanted = _wanted = _round.Wanted;
        _outcome = _round.Outcome == Status.ModelFailed ? Status.Running : _round.Outcome;
        _status = _moved ? Status.Running : _round.Outcome;
    }

    private long RestLeft() => Evidence.Transient is { } transient && transient.Rested < Rest ? Rest - (long)transient.Rested : 0;

    private void FollowGate()
    {
        for (int j = 0; j < Plant.Inputs; j++)
        {
            InputSpec input = Plant.Input(j);
            float position = Gate.Position(j);
            Position[j] = input.Actual(position);
            _scaled[j] = input.Scale(position);
        }
    }

    private float IfBounded(int sensor, float value) => Plant.IsBounded(sensor) && Here.Known ? value : float.NaN;

    // A result that was retraced has its bounds, but no fit.
    private float IfFitted(float value) => Here.Known && _moves != 0 ? value : float.NaN;
}
