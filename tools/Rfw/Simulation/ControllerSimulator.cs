using ReliableFW.Nano;
using ReliableFW.Nano.Telemetry;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>Runs the real controller to its end in plant time, judging every write and every true reading.</summary>
internal record ControllerSimulator(Plant Plant, int Seed)
{
    /// <summary>How long a run goes on after a failure that has not been noticed, or cannot be undone.</summary>
    protected const long WatchMilliseconds = 600_000;

    public Action<Visit>? OnVisit { get; init; }

    public TextWriter? Telemetry { get; init; }

    /// <summary>Ends the run early.</summary>
    public Func<Referee, bool>? Until { get; init; }

    /// <summary>How long to go on watching the result.</summary>
    public long HoldMilliseconds { get; init; }

    /// <summary>How long the run lasts, unless a fault ends it. A drifting plant needs this.</summary>
    public double? Seconds { get; init; }

    /// <summary>Scores the run over time.</summary>
    public Course? Course { get; init; }

    protected virtual Simulated Simulated => Simulated.Controller;

    /// <summary>The time until which a result is held, whenever it is reached.</summary>
    protected virtual long EarliestEnd => 0;

    public RunResult Run()
    {
        if (Seconds == null && Until == null)
        {
            Plant.RequireAnEnd("faults");
        }

        IRig rig = CreateRig();
        Controller controller = rig.Controller;
        var referee = new Referee(Plant, OnVisit, Course);
        if (rig.Motion != null)
        {
            referee.Follow(rig.Motion);
        }

        Reporter? reporter = ReporterOf(rig);
        bool startingUp = true;
        long? faultAt = null,
            heldAt = null;
        long counted = 0;
        List<Recovered> recoveries = [];
        int powerCuts = 0,
            recoveriesSincePowerUp = 0;
        (MoveKind Kind, double Seconds)? move = null;
        rig.OnWrite = position =>
        {
            referee.WaitUntil(rig.Milliseconds / 1000.0);
            startingUp &= controller.Kind is MoveKind.Startup or MoveKind.Fallback;
            referee.Judge(startingUp ? MoveKind.Startup : controller.Kind, position);
        };
        void Observe(ControllerEvents events)
        {
            if (controller != rig.Controller)
            {
                (controller, reporter, recoveriesSincePowerUp, move) = (rig.Controller, ReporterOf(rig), 0, null);
                powerCuts++;
            }

            reporter?.Update(events);
            referee.WaitUntil(rig.Milliseconds / 1000.0);

            // The optimiser's count goes back to 0 when start-up begins again, but those readings were taken.
            referee.Read(Math.Max(0, controller.Optimizer.Readings - counted));
            counted = controller.Optimizer.Readings;
            if (events.HasFlag(ControllerEvents.Arrived))
            {
                referee.Move(controller.Kind, Commanded(), judged: true, move?.Seconds);
                move = null;
            }

            // A fault can turn a move round.
            move = controller.Moving && move?.Kind != controller.Kind ? (controller.Kind, referee.Seconds) : move;
            if (controller.Optimizer.LeaseEnds != long.MaxValue)
            {
                startingUp = false;
                referee.EndStartUp();
            }

            if (recoveriesSincePowerUp != controller.Recoveries)
            {
                recoveriesSincePowerUp = controller.Recoveries;
                string? sensor = controller.RecoverySource < 0 ? null : Plant.Settings.Sensors[controller.RecoverySource].Name;
                recoveries.Add(new(referee.Seconds, Text.Word(controller.RecoveryCause), sensor));
                heldAt = null;
            }

            faultAt ??= controller.Fault == Fault.None ? null : rig.Milliseconds;
            heldAt ??= controller.State == ControllerState.Holding ? rig.Milliseconds : null;
        }

        double[] Commanded() => [.. Plant.Settings.Inputs.Select((_, j) => (double)controller.Position(j))];
        Action<ControllerEvents> observe = Observe;
        bool GoesOn() =>
            faultAt != null
                ? controller.Moving
                    && (controller.Fault != Fault.ActuatorFailed || rig.Milliseconds < faultAt + WatchMilliseconds)
            : Seconds != null ? rig.Milliseconds < 1000 * Seconds
            : heldAt == null || rig.Milliseconds < Math.Max(heldAt.Value + HoldMilliseconds, EarliestEnd);
        while (GoesOn() && Until?.Invoke(referee) != true)
        {
            rig.Step(observe, longestSleep: 1000);
        }

        referee.WaitUntil(rig.Milliseconds / 1000.0);

        // The last move's peak may be still to come.
        rig.Motion?.ComeToRest();

        // The result's limits go out a line an update.
        for (int line = 0; line < Plant.Settings.Sensors.Length + Plant.Settings.Limits.Length; line++)
        {
            reporter?.Update(ControllerEvents.None);
        }

        // A failed output never arrives anywhere, but the result must show where it is.
        if (!Commanded().SequenceEqual(referee.Position))
        {
            referee.Move(controller.Kind, Commanded(), judged: true, move?.Seconds);
        }

        referee.CloseVisit();
        RunResult result = new RunResult(Plant, Seed, referee)
        {
            Seconds = rig.Milliseconds / 1000.0,
            Simulated = Simulated,
            Recoveries = recoveries,
            PowerCuts = powerCuts,
            PastLimit = referee.Excursions?.Listed(recoveries.Select(recovery => recovery.Seconds).Append(faultAt / 1000.0 ?? double.NaN)) ?? [],
        }.From(controller.Optimizer, Plant.Settings);
        return faultAt == null
            ? result
            : result with
            {
                Fault = controller.Fault,
                FaultSeconds = faultAt / 1000.0,
                Blocking =
                    controller.FaultSource < 0
                        ? (
                            controller.Fault is Fault.StartUnsafe or Fault.StartNotShownSafe or Fault.Cornered
                                ? result.Blocking
                                : null
                        )
                    : controller.Fault == Fault.ActuatorFailed ? Plant.Settings.Inputs[controller.FaultSource].Name
                    : Plant.Settings.Sensors[controller.FaultSource].Name,
            };
    }

    protected virtual IRig CreateRig() => new IdealRig(Plant, Seed);

    private Reporter? ReporterOf(IRig rig) =>
        Telemetry == null
            ? null
            : new Reporter(Plant.Settings, rig.Controller, FormulaObjective.Of(Plant), Plant.Objective.Source, new TextSink(Telemetry), rig.Uptime);
}
