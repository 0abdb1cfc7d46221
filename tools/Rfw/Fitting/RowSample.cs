namespace Rfw.Fitting;

/// <summary>
/// A bounded, seeded sample of a log's rows. It favours places that the log seldom visits, so that days at one position do not
/// crowd out the hour that explored the ranges.
/// </summary>
internal sealed class RowSample(DraftInput[] inputs)
{
    public const int Capacity = 5000;

    private const int CellsAnInput = 8;

    private readonly Random _random = new(1);
    private readonly PriorityQueue<LogRow, double> _kept = new();

    // Cells may share a counter, which only weakens the favour.
    private readonly int[] _visits = new int[16381];

    public LogRow[] Rows => [.. _kept.UnorderedItems.Select(item => item.Element).OrderBy(row => row.Line)];

    /// <summary>How many rows it was given.</summary>
    public int Seen { get; private set; }

    public void Add(LogRow row)
    {
        Seen++;
        int cell = 0;
        for (int j = 0; j < inputs.Length; j++)
        {
            cell =
                ((cell * CellsAnInput) + Math.Clamp((int)(CellsAnInput * inputs[j].Share(row.Position[j])), 0, CellsAnInput - 1))
                % _visits.Length;
        }

        _kept.Enqueue(row, -_random.NextDouble() * ++_visits[cell]);
        if (_kept.Count > Capacity)
        {
            _kept.Dequeue();
        }
    }
}
