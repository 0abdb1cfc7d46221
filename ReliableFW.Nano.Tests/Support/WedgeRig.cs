using System;

namespace ReliableFW.Nano.Tests;

/// <summary>The wedge under a controller, judged after every single write.</summary>
internal sealed class WedgeRig : IClock
{
    public readonly Wedge Plant = new(7);
    public readonly float[] Position = { 2, 2 };
    public readonly Settings Settings;
    public readonly Controller Controller;
    public float SmallestSlack = float.MaxValue;
    public float LargestWrite;
    public int Writes;

    /// <summary>What is wrong with the second sensor and the second actuator.</summary>
    public ReadResult Result;
    public float Offset;
    public float NoiseFactor = 1;
    public bool SensorThrows;
    public bool ActuatorThrows;
    public bool PassFail;

    /// <summary>The shares of its last value and of its last noise that the second sensor keeps from one reading to the next.</summary>
    public float LagKept;
    public float NoiseKept;

    public WedgeRig(Settings settings, Optimizer.StrategyChange replace = null, IRecordStore store = null)
    {
        Settings = settings;
        Device first = new(this, 0),
            second = new(this, 1);
        ISensor[] sensors = { first, second };
        IActuator[] actuators = { first, second };
        Controller =
            replace != null ? new(settings, new Optimizer(settings, Plant, Block.Size, true, replace), sensors, actuators, this)
            : store != null ? new(settings, Plant, sensors, actuators, this, store, 1)
            : new(settings, Plant, sensors, actuators, this);
    }

    public long Milliseconds { get; private set; }

    public bool AtStart => !Controller.Moving && Position[0] == 2 && Position[1] == 2;

    /// <summary>A started rig whose runs end within a few thousand readings.</summary>
    public static WedgeRig Started(Settings settings = null)
    {
        settings ??= Wedge.CreateSettings();
        settings.Accuracy = 0.5f;
        WedgeRig rig = new(settings);
        rig.Controller.Start();
        return rig;
    }

    public ControllerEvents Tick()
    {
        Milliseconds += 10;
        return Controller.Poll();
    }

    public void Run(int ticks)
    {
        for (int tick = 0; tick < ticks; tick++)
        {
            Tick();
        }
    }

    public void RunUntil(ControllerState state)
    {
        for (int tick = 0; tick < 20000 && (Controller.State != state || Controller.Moving); tick++)
        {
            Tick();
        }
    }

    private sealed class Device : ISensor, IActuator
    {
        private readonly WedgeRig _rig;
        private readonly int _index;
        private float _value;
        private float _noise;

        public Device(WedgeRig rig, int index)
        {
            _rig = rig;
            _index = index;
            _value = Wedge.Truth(index, 2, 2);
        }

        public ReadResult Read(out float value)
        {
            bool faulty = _index == 1;
            if (faulty && _rig.SensorThrows)
            {
                throw new InvalidOperationException();
            }

            float lagKept = faulty ? _rig.LagKept : 0,
                noiseKept = faulty ? _rig.NoiseKept : 0;
            _value = lagKept * _value + (1 - lagKept) * Wedge.Truth(_index, _rig.Position[0], _rig.Position[1]);
            _noise = noiseKept * _noise + Scalar.Sqrt(1 - noiseKept * noiseKept) * Wedge.Noise * _rig.Plant.Unit();
            value =
                !faulty ? _value + _noise
                : _rig.PassFail ? Wedge.Truth(_index, 2, 2)
                : _value + _rig.Offset + _noise * _rig.NoiseFactor;
            return faulty ? _rig.Result : ReadResult.Ok;
        }

        public void Write(float position)
        {
            if (_index == 1 && _rig.ActuatorThrows)
            {
                throw new InvalidOperationException();
            }

            _rig.LargestWrite = Scalar.Max(_rig.LargestWrite, Scalar.Abs(position - _rig.Position[_index]));
            _rig.Position[_index] = position;
            _rig.Writes++;
            _rig.SmallestSlack = Scalar.Min(_rig.SmallestSlack, Wedge.Slack(_rig.Position[0], _rig.Position[1]));
        }
    }
}
