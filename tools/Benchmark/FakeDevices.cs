using ReliableFW.Nano;

namespace Benchmark;

/// <summary>A synthetic plant's sensors, actuators and clock. The work of a read itself belongs to no stretch.</summary>
internal sealed class FakeDevices : IClock
{
    public readonly ISensor[] Sensors;
    public readonly IActuator[] Actuators;

    private readonly SyntheticPlant _plant;
    private readonly ControllerRun? _run;
    private readonly float[] _position;
    private int _writes;

    public FakeDevices(SyntheticPlant plant, ControllerRun? run = null)
    {
        _plant = plant;
        _run = run;
        _position = new float[plant.Inputs];
        Sensors = new ISensor[plant.Sensors];
        Actuators = new IActuator[plant.Inputs];
        for (int i = 0; i < Sensors.Length; i++)
        {
            Sensors[i] = new Sensor(this, i);
        }

        for (int j = 0; j < Actuators.Length; j++)
        {
            Actuators[j] = new Actuator(this, j);
        }
    }

    public long Milliseconds { get; set; }

    private sealed class Sensor : ISensor
    {
        private readonly FakeDevices _devices;
        private readonly int _index;
        private float _trueValue;
        private int _writesSeen;

        public Sensor(FakeDevices devices, int index)
        {
            _devices = devices;
            _index = index;
        }

        public ReadResult Read(out float value)
        {
            _devices._run?.EndStretch();
            if (_writesSeen != _devices._writes)
            {
                _writesSeen = _devices._writes;
                _trueValue = _devices._plant.TrueValue(_index, _devices._position);
            }

            value = _trueValue + _devices._plant.DrawNoise();
            _devices._run?.BeginStretch();
            return ReadResult.Ok;
        }
    }

    private sealed class Actuator : IActuator
    {
        private readonly FakeDevices _devices;
        private readonly int _index;

        public Actuator(FakeDevices devices, int index)
        {
            _devices = devices;
            _index = index;
        }

        public void Write(float position)
        {
            _devices._position[_index] = position;
            _devices._writes++;
        }
    }
}
