using ReliableFW.Nano;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>Writes a line whenever one run's readings have grown fourfold, or its moves twofold if it takes none, and gives a note as each tenth of many runs ends.</summary>
internal sealed class Progress
{
    private readonly int _runs;
    private readonly TextWriter _output;
    private readonly Action<string> _note;
    private readonly Lock _lock = new();
    private long _readings;
    private long _moves;
    private long _printAt;
    private long _movesPrinted;
    private int _finished;

    public Progress(Plant plant, int runs, TextWriter output, Action<string> note)
    {
        (_runs, _output, _note) = (runs, output, note);
        output.WriteLine($"{plant.Name}, method {Text.Word(plant.Settings.Method)}");
        if (runs == 1)
        {
            output.WriteLine(
                $"{"moves",7} {"readings",11} {(plant.Settings.Maximize ? "value" : "cost"),12}  {string.Join(", ", plant.InputNames)}"
            );
        }
    }

    public void Visited(Visit visit)
    {
        if (_runs > 1)
        {
            return;
        }

        _moves++;
        bool due = _readings == 0 ? _moves >= 2 * _movesPrinted : _readings >= _printAt;
        if (_moves == 1 || (visit.Kind == MoveKind.Step && due))
        {
            (_printAt, _movesPrinted) = (4 * _readings, _moves);
            _output.WriteLine(
                $"{_moves,7} {Text.Count(_readings),11} {Text.Number(visit.Cost),12}  {string.Join(", ", visit.Position.Select(x => Text.Number(x)))}"
            );
        }

        _readings += visit.Readings;
    }

    public void Finished()
    {
        lock (_lock)
        {
            if (++_finished == _runs)
            {
                _output.WriteLine();
            }
            else if (_runs >= 100 && _finished % (_runs / 10) == 0)
            {
                _note($"{_finished} of {_runs} runs");
            }
        }
    }
}
