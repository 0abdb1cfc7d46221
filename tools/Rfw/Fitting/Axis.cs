namespace Rfw.Fitting;

/// <summary>An input as a polynomial's variable, which runs from about -1 to 1 over what the log holds.</summary>
internal sealed record Axis(DraftInput Input, double Centre, double HalfWidth)
{
    /// <summary>What a formula divides the variable by: 1, unless its powers could leave float32.</summary>
    public double Divisor => HalfWidth is >= 0.01 and <= 100 ? 1 : Math.Pow(10, Math.Round(Math.Log10(HalfWidth)));

    /// <summary>The variable in a formula.</summary>
    public string Source
    {
        get
        {
            string shifted =
                Centre == 0 ? Input.Name : $"({Input.Name} {(Centre < 0 ? '+' : '-')} {Text.Number(Math.Abs(Centre), 15)})";
            return Divisor == 1 ? shifted : $"({shifted}/{Text.Number(Divisor)})";
        }
    }

    public static Axis Over(DraftInput input, double least, double most)
    {
        double halfWidth = (most > least ? most - least : input.Range) / 2,
            unit = Text.SecondDigit(halfWidth);
        return new Axis(input, most > least ? Math.Round((least + most) / 2 / unit) * unit : least, halfWidth);
    }

    public double Variable(double value) => (value - Centre) / HalfWidth;
}
