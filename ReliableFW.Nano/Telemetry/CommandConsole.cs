namespace ReliableFW.Nano.Telemetry;

/// <summary>Reads one sensor for calibration. Returns its converter's counts, -1 if the read failed, or -2 to be asked again.</summary>
public delegate int RawReader(int sensor, out float value);

/// <summary>Obeys a listener's commands. It has only the controller's own methods, so none can bypass the safety test.</summary>
public sealed class CommandConsole
{
    private const int NotReady = -2;

    private readonly Controller _controller;
    private readonly Reporter _reporter;
    private readonly SerialLink _link;
    private readonly RawReader _readRaw;
    private readonly CommandParser _parser = new();
    private readonly byte[] _received = new byte[CommandParser.MaxLength];
    private readonly float[] _counts;
    private readonly float[] _values;
    private int _receivedCount;
    private int _receivedAt;
    private int _samplesSent;
    private int _samplesWanted;
    private long _sampleAt;
    private bool _converting;

    /// <summary>Replies go through the reporter, which should write to the same link.</summary>
    public CommandConsole(Settings settings, Controller controller, Reporter reporter, SerialLink link, RawReader readRaw)
    {
        _controller = controller;
        _reporter = reporter;
        _link = link;
        _readRaw = readRaw;
        _counts = new float[settings.Sensors.Length];
        _values = new float[settings.Sensors.Length];
    }

    private bool MaySample => _controller.State is ControllerState.Idle or ControllerState.Calibrating or ControllerState.Faulted;

    /// <summary>Handles at most one command and one raw sample. Poll the controller between calls, so that each change is reported.</summary>
    public void Poll(long now)
    {
        if (_receivedAt == _receivedCount)
        {
            _receivedCount = _link.Read(_received);
            _receivedAt = 0;
        }

        Command command = _parser.Expire(now);
        while (command == Command.None && _receivedAt < _receivedCount)
        {
            command = _parser.Feed(_received[_receivedAt++], now);
        }

        if (command != Command.None)
        {
            _reporter.Writer.Reply(command, Execute(command));
        }

        _samplesWanted = MaySample ? _samplesWanted : 0;
        if (_samplesSent < _samplesWanted && (_converting || _sampleAt <= now))
        {
            Sample(now);
        }
    }

    // A sample lasts as many polls as its slowest sensor's conversion.
    private void Sample(long now)
    {
        bool begins = !_converting;
        _converting = false;
        _sampleAt = begins ? now + _parser.SampleMilliseconds : _sampleAt;
        for (int i = 0; i < _counts.Length; i++)
        {
            if (begins || _counts[i] == NotReady)
            {
                _counts[i] = _readRaw(i, out float value);
                _values[i] = value;
                _converting |= _counts[i] == NotReady;
            }
        }

        if (!_converting)
        {
            _reporter.Writer.Raw(_samplesSent++, _counts, _values);
        }
    }

    private bool Execute(Command command)
    {
        switch (command)
        {
            case Command.Start or Command.Calibrate when _reporter.Writer.HeapIsShort:
                return false;
            case Command.Status:
                _reporter.Refresh();
                return true;
            case Command.Sample when MaySample:
                _sampleAt = _samplesSent = 0;
                _converting = false;
                _samplesWanted = _parser.SampleCount;
                return true;
            case Command.Calibrate when _parser.Probe != 0:
                return _controller.Probe((_parser.Probe < 0 ? -_parser.Probe : _parser.Probe) - 1, up: 0 < _parser.Probe);
            case Command.Stop:
                _samplesWanted = 0;
                return _controller.Stop();
            default:
                return command switch
                {
                    Command.Start => _controller.Start(),
                    Command.Pause => _controller.Pause(),
                    Command.Resume => _controller.Resume(),
                    Command.Reset => _controller.Reset(),
                    Command.Calibrate => _controller.Calibrate(),
                    _ => false,
                };
        }
    }
}
