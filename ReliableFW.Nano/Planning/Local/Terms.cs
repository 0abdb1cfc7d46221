namespace ReliableFW.Nano;

/// <summary>The terms of a quadratic in a move: products of two inputs' changes, then each change, then 1.</summary>
internal sealed class Terms
{
    public readonly int Products;
    public readonly int Count;

    private readonly int _inputs;

    // The two inputs in each product.
    private readonly byte[] _first;
    private readonly byte[] _second;

    public Terms(int inputs)
    {
        bool pairs = inputs <= LocalTuning.MostInputsWithPairs;
        _inputs = inputs;
        Products = pairs ? inputs * (inputs + 1) / 2 : inputs;
        Count = Products + inputs + 1;
        _first = new byte[Products];
        _second = new byte[Products];
        for (int a = 0, k = 0; a < inputs; a++)
        {
            for (int b = a; b < (pairs ? inputs : a + 1); b++, k++)
            {
                _first[k] = (byte)a;
                _second[k] = (byte)b;
            }
        }
    }

    /// <summary>The term that is an input's own square.</summary>
    public int Square(int input) => Products == _inputs ? input : input * (2 * _inputs - input + 1) / 2;

    /// <summary>Writes each term's value for a move.</summary>
    public void Evaluate(float[] move, float[] values)
    {
        for (int k = 0; k < Products; k++)
        {
            values[k] = move[_first[k]] * move[_second[k]];
        }

        System.Array.Copy(move, 0, values, Products, _inputs);
        values[Count - 1] = 1;
    }

    /// <summary>Writes a quadratic's slopes at the end of a move.</summary>
    public void Slopes(float[] coefficients, float[] move, float[] slopes)
    {
        System.Array.Copy(coefficients, Products, slopes, 0, _inputs);
        for (int k = 0; k < Products; k++)
        {
            int a = _first[k],
                b = _second[k];
            slopes[a] += coefficients[k] * move[b];
            slopes[b] += coefficients[k] * move[a];
        }
    }

    /// <summary>Adds a multiple of a quadratic's Hessian to the upper triangle of a square matrix.</summary>
    public void AddHessian(float[] coefficients, float factor, float[] matrix)
    {
        for (int k = 0; k < Products; k++)
        {
            int a = _first[k],
                b = _second[k];
            matrix[a * _inputs + b] += (a == b ? 2 * factor : factor) * coefficients[k];
        }
    }

    /// <summary>Sets the coefficients of the products that begin with one input, from that input's row of a Hessian.</summary>
    public void SetHessianRow(float[] coefficients, int input, float[] row)
    {
        for (int k = 0; k < Products; k++)
        {
            if (_first[k] == input)
            {
                coefficients[k] = _second[k] == input ? row[input] / 2 : row[_second[k]];
            }
        }
    }
}
