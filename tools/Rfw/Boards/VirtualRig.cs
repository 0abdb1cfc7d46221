using System.Diagnostics.CodeAnalysis;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using Rfw.Formulas;
using Rfw.Plants;
using Rfw.Simulation;
using VirtualBoard;
using Application = ReliableFW.Nano.Firmware.Application;

namespace Rfw.Boards;

/// <summary>The real firmware and adapters on a virtual board that is wired to a plant's true formulas.</summary>
internal sealed class VirtualRig : IVirtualPlant, IRig
{
    public const int PowerCutMilliseconds = 600_000;

    private readonly Plant _plant;
    private readonly Wiring _wiring;
    private readonly Formula[] _truth;
    private readonly OutputScale[] _scales;
    private readonly FailingObjective _objective;

    // By sensor: its steps are coarser than the converter's own.
    private readonly bool[] _inSteps;
    private readonly int _seed;
    private Application? _application;
    private long _poweredUpAt;

    public VirtualRig(Plant plant, int seed, bool? autostart = null)
    {
        _plant = plant.With(settings => settings.Seed = seed);
        _wiring = _plant.Wiring!;
        _wiring.UsbConsole = false;
        _wiring.Autostart = autostart ?? _wiring.Autostart;
        _truth = plant.RequireTruth();
        _scales = [.. plant.Settings.Inputs.Select((input, j) => new OutputScale(input, _wiring, j))];
        _inSteps = [.. _wiring.Sensors.Select((sensor, i) => plant.DynamicsOf(i).Step > WiringCheck.LargestCount(sensor))];
        _objective = FailingObjective.Around(FormulaObjective.Of(plant, seed));
        _seed = seed;
        PowerUp(null);
        Motion = plant.HasDynamics ? new PlantInMotion(plant, PositionAt(Levels), seed) : null;
    }

    public Board Board { get; private set; }

    public VirtualSensors Sensors { get; private set; }

    public IClock Uptime => new BoardServices(Board);

    /// <summary>If set, the power fails each time that the board has been up for this long.</summary>
    public long MillisecondsToPowerCut { get; init; } = long.MaxValue;

    /// <summary>Null for a plant with no dynamics, which has the board's one lag, on its outputs.</summary>
    public PlantInMotion? Motion { get; }

    public Application Application => _application!;

    public Controller Controller => Application.Controller;

    public long Milliseconds => _poweredUpAt + Board.Milliseconds;

    public Action<double[]>? OnWrite { get; set; }

    /// <summary>Struck by <see cref="Step"/> when its time comes.</summary>
    public Injection? Pending { get; set; }

    private float[] Levels => [.. Enumerable.Range(0, Board.Pins).Select(Board.Level)];

    public void Step(Action<ControllerEvents>? afterPoll = null, int longestSleep = IRig.Tick)
    {
        if (Pending is { } injection && injection.Milliseconds <= Milliseconds)
        {
            Pending = null;
            Inject(injection);
        }

        if (MillisecondsToPowerCut <= Board.Milliseconds)
        {
            OutputsChanged(new float[Board.Pins]);
            _poweredUpAt = Milliseconds + PowerCutMilliseconds;
            PowerUp(Board.Flash);
        }

        int sleep = Application.Poll();
        afterPoll?.Invoke(Application.Events);
        Board.Advance(IRig.TurnMilliseconds(sleep == 0 ? 0 : Math.Max(1, Controller.MillisecondsToWork(longestSleep))));
        Motion?.AdvanceTo(Milliseconds);
    }

    public float Counts(int pin, float[] levels)
    {
        int sensor = Sensors.SensorAt(pin);
        Motion?.AdvanceTo(Milliseconds);
        return Sensors.SignalOf(
            sensor,
            Motion == null ? _truth[sensor].At(PositionAt(levels), time: Milliseconds / 1000.0)
                : _inSteps[sensor] ? Motion.Read(sensor)
                : Motion.Truth(sensor)
        );
    }

    public void OutputsChanged(float[] levels)
    {
        double[] position = PositionAt(levels);
        Motion?.AdvanceTo(Milliseconds);
        OnWrite?.Invoke(position);
        Motion?.MoveTo(position);
    }

    // The same seed gives the parts the same errors at each power-up.
    [MemberNotNull(nameof(Board), nameof(Sensors))]
    private void PowerUp(Flash? flash)
    {
        Random random = Seeds.Stream(_seed, Seeds.Sensors);
        Board = new Board((Model)_wiring.Chip, this, random.Next(), flash) { LagMilliseconds = _plant.LagMilliseconds };
        BoardServices services = new(Board);
        Sensors = new VirtualSensors(_plant, Board);
        Sensors.Attach(random);
        _wiring.OpenSensors = _plant.External.Any ? sensors => Sensors.Open(sensors, services) : null;
        for (int i = 0; i < _inSteps.Length; i++)
        {
            // A sensor with steps has had its noise already.
            Sensors.SetNoise(i, _inSteps[i] ? 0 : (float)_plant.DynamicsOf(i).Noise!.Value);
        }

        Board.Connect(() =>
            _application = _plant.SetUp(() =>
                new Application(_plant.Settings, _wiring, _objective, _plant.Objective.Source, services, _plant.KeepsRecord ? services : null)
            )
        );
    }

    private double[] PositionAt(float[] levels)
    {
        double[] position = new double[_scales.Length];
        for (int j = 0; j < position.Length; j++)
        {
            (InputSettings input, OutputScale scale) = (_plant.Settings.Inputs[j], _scales[j]);

            // A pin that is not driven yet is pulled down.
            double level = levels[_wiring.Inputs[j].Pin] is var driven and not float.NaN ? driven : 0,
                share = ((level * scale.FullScale) - scale.LevelAtMin)
                / (scale.LevelAtMax - scale.LevelAtMin);
            position[j] = scale.Levels == 0 ? input.Min : input.Min + (share * ((double)input.Max - input.Min));
        }

        return position;
    }

    private void Inject(Injection injection)
    {
        (Mishap mishap, int target, _) = injection;
        if (mishap == Mishap.OutputThrows)
        {
            Board.Pwm.FailingPin = _wiring.Inputs[target].Pin;
            return;
        }

        if (mishap is Mishap.ModelThrows or Mishap.ModelNan)
        {
            _objective.Failure = mishap;
            return;
        }

        if (mishap == Mishap.Lag)
        {
            Board.LagMilliseconds = (float)(1000 * injection.Value ?? _plant.Settings.SettleMilliseconds / 4.0);
            Motion?.ReplaceLags(Board.LagMilliseconds);
            return;
        }

        if (Sensors.Strike(mishap, target))
        {
            return;
        }

        // Errors point away from the limit, so that the plant looks safer than it is.
        SensorSettings sensor = _plant.Settings.Sensors[target];
        (int pin, float[] table) = (Sensors.TerminalOf(target), _wiring.Sensors[target].Calibration);
        float noise = sensor.Noise / Sensors.UnitOf(target),
            safer = (table.Length == 0 || table[1] < table[3]) == (sensor.Max == SensorSettings.NoMax) ? noise : -noise;
        float Beyond(double level) => Sensors.SignalOf(target, level) - Counts(pin, Levels);
        if (Injection.IsStanding(mishap))
        {
            (Disturbance kind, float amount, double usual) = mishap switch
            {
                Mishap.Hum => (Disturbance.Hum, 7 * noise / 6, 50.02),
                Mishap.RareSpikes => (Disturbance.RareSpikes, 67 * safer, 1000),
                Mishap.Correlated => (Disturbance.Correlated, 0, 0.25),
                Mishap.Bursts => (Disturbance.Bursts, 8 * safer, 2),
                _ => (Disturbance.PassFail, Beyond(sensor.Max == SensorSettings.NoMax ? sensor.Min : sensor.Max), 0),
            };
            Board.Interference.Start(kind, pin, amount, (float)(injection.Value ?? usual));
            return;
        }

        float size = mishap switch
        {
            Mishap.LoneSpike or Mishap.Spikes => 40 * safer,
            // Any less could be the declared noise and tolerance together.
            Mishap.Noise => 2 * noise * (1 + (sensor.Tolerance / sensor.Noise)),
            Mishap.Jump => 20 * safer,
            Mishap.Trip => Beyond(
                sensor.TripMax == SensorSettings.NoMax
                    ? sensor.TripMin - (10 * sensor.Noise)
                    : sensor.TripMax + (10 * sensor.Noise)
            ),
            _ => safer,
        };
        Board.Converter.Inject(mishap == Mishap.Trip ? Failure.Jump : (Failure)mishap, pin, size);
    }
}
