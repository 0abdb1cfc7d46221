using System.Text;
using ReliableFW.Nano;
using ReliableFW.Nano.Telemetry;
using Rfw.Plants;

namespace Rfw.Simulation;

internal sealed class SimulatedClock : IClock
{
    public double Elapsed { get; set; }

    public long Milliseconds => (long)Math.Min(Elapsed, 1e18);
}

/// <summary>A listener that is never slow.</summary>
internal sealed class TextSink(TextWriter writer) : ILineSink
{
    public bool HasRoom => true;

    public bool Write(byte[] line, int length)
    {
        writer.Write(Encoding.ASCII.GetString(line, 0, length));
        return true;
    }
}

/// <summary>Drives the firmware's encoder from a run that has an optimiser but no controller.</summary>
internal sealed class SimulatedTelemetry
{
    private readonly Plant _plant;
    private readonly Optimizer _optimizer;
    private readonly TelemetryWriter _writer;
    private long _readingsHere;
    private long _readingsFitted;
    private int _refusals;

    public SimulatedTelemetry(Plant plant, Optimizer optimizer, TextWriter output, IClock clock)
    {
        _plant = plant;
        _optimizer = optimizer;
        _writer = new TelemetryWriter(plant.Settings, optimizer, plant.Objective.Source, new TextSink(output), clock);
        _writer.BeginRun();
        for (int line = 0; line < _writer.DescriptionLines; line++)
        {
            _writer.Describe(line);
        }
    }

    public void Planned()
    {
        if (_refusals != _optimizer.Refusals)
        {
            _refusals = _optimizer.Refusals;
            _writer.Refusal();
        }

        if (_optimizer.Moved)
        {
            _readingsHere = 0;
            _writer.Position(
                _optimizer.Kind,
                _optimizer.Position,
                new FormulaObjective(_plant.Objective).Value(_optimizer.Position)
            );
        }

        if (_optimizer.Moved || _readingsFitted != _optimizer.Readings)
        {
            SendState(ControllerState.Running);
        }
    }

    public void Read(long count, float[] means) => _writer.Readings(_readingsHere += count, means);

    public void Finish()
    {
        Fault fault = Text.FromWord<Fault>(Text.Word(_optimizer.Status)) ?? Fault.None;
        SendState(fault == Fault.None ? ControllerState.Holding : ControllerState.Faulted);
        if (fault != Fault.None)
        {
            _writer.Fault(fault, fault == Fault.ModelFailed ? -1 : _optimizer.BlockingSensor);
        }
    }

    private void SendState(ControllerState state)
    {
        _readingsFitted = _optimizer.Readings;
        for (int sensor = 0; sensor < _plant.Settings.Sensors.Length && _optimizer.HasFit; sensor++)
        {
            _writer.Limit(sensor);
        }

        _writer.Status(state, _optimizer.Position);
    }
}
