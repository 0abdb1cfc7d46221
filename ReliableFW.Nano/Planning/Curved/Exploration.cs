namespace ReliableFW.Nano;

/// <summary>
/// While a measured cost reads alike everywhere, no model of it can help. So the plant heads for one place after another,
/// spread evenly over the ranges as a Halton sequence, until something reads differently.
/// </summary>
internal sealed class Exploration
{
    private readonly Workspace _work;
    private int _goal;

    // How far the goal was when it was last aimed at.
    private float _distance;

    public Exploration(Workspace work) => _work = work;

    /// <summary>Every goal has been tried.</summary>
    public bool Over => CurvedTuning.Patience * (_work.Plant.Inputs + 1) < _goal;

    public void Restart()
    {
        _goal = 1;
        _distance = float.MaxValue;
    }

    /// <summary>Writes the next move. A goal is given up when it is reached, or a limit keeps the plant from nearing it.</summary>
    public void Aim(float[] move)
    {
        float distance = Toward(move);
        if (distance < CurvedTuning.ShortMove || _distance - distance < CurvedTuning.ShortMove)
        {
            _goal++;
            distance = Toward(move);
        }

        _distance = distance;
        _work.Model.Confine(move);
        Scalar.Scale(move, _work.Model.ShareKeepingSlack(move), move);
    }

    private static int NextPrime(int after)
    {
        int number = after + 1;
        for (int divisor = 2; divisor < number; divisor++)
        {
            if (number % divisor == 0)
            {
                number++;
                divisor = 1;
            }
        }

        return number;
    }

    // Each input's place is the goal's number, with its digits in a prime base mirrored about the point.
    private float Toward(float[] move)
    {
        for (int j = 0, prime = 2; j < _work.Plant.Inputs; j++, prime = NextPrime(prime))
        {
            float place = 0,
                unit = 1;
            for (int digits = _goal; digits != 0; digits /= prime)
            {
                unit /= prime;
                place += digits % prime * unit;
            }

            InputSpec input = _work.Plant.Input(j);
            move[j] = input.Lowest + place * (input.Highest - input.Lowest) - _work.Model.Centre[j];
        }

        return Scalar.Sqrt(Scalar.Dot(move, move, _work.Plant.Inputs));
    }
}
