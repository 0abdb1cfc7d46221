namespace ReliableFW.Nano;

/// <summary>The terms of a quadratic in a move: products of two inputs' changes, then each change, then 1.</summary>
internal sealed class QuadraticBasis
{
    public readonly int Products;
    public readonly int Count;

    private readonly int _inputs;

    // If not, the only products are the squares.
    private readonly bool _pairs;

    public QuadraticBasis(int inputs)
    {
        _inputs = inputs;
        _pairs = inputs <= CurvedTuning.MostInputsWithPairs;
        Products = _pairs ? inputs * (inputs + 1) / 2 : inputs;
        Count = Products + inputs + 1;
    }

    /// <summary>The term that is an input's own square. Its products with the later inputs follow.</summary>
    public int Square(int input) => _pairs ? input * (2 * _inputs - input + 1) / 2 : input;

    /// <summary>Writes each term's value for a move.</summary>
    public void Evaluate(float[] move, float[] values)
    {
        int inputs = _inputs,
            paired = _pairs ? inputs : 0,
            k = 0;
        for (int a = 0; a < inputs; a++)
        {
            float change = move[a];
            values[k++] = change * change;
            for (int b = a + 1; b < paired; b++)
            {
                values[k++] = change * move[b];
            }
        }

        System.Array.Copy(move, 0, values, k, inputs);
        values[k + inputs] = 1;
    }

    /// <summary>The second-order part of a quadratic's change over a move.</summary>
    public float Bend(float[] coefficients, float[] move)
    {
        float bend = 0;
        for (int inputs = _inputs, paired = _pairs ? inputs : 0, k = 0, a = 0; a < inputs; a++)
        {
            float change = move[a];
            bend += coefficients[k++] * (change * change);
            for (int b = a + 1; b < paired; b++)
            {
                bend += coefficients[k++] * (change * move[b]);
            }
        }

        return bend;
    }

    /// <summary>Writes a quadratic's slopes at the end of a move.</summary>
    public void Slopes(float[] coefficients, float[] move, float[] slopes)
    {
        System.Array.Copy(coefficients, Products, slopes, 0, _inputs);
        for (int inputs = _inputs, paired = _pairs ? inputs : 0, k = 0, a = 0; a < inputs; a++)
        {
            float change = move[a],
                own = coefficients[k++] * change,
                slope = slopes[a] + own + own;
            for (int b = a + 1; b < paired; b++)
            {
                float coefficient = coefficients[k++];
                slope += coefficient * move[b];
                slopes[b] += coefficient * change;
            }

            slopes[a] = slope;
        }
    }

    /// <summary>Adds a multiple of a quadratic's Hessian to the upper triangle of a square matrix.</summary>
    public void AddHessian(float[] coefficients, float factor, float[] matrix)
    {
        for (int inputs = _inputs, paired = _pairs ? inputs : 0, k = 0, a = 0; a < inputs; a++)
        {
            int row = a * inputs;
            matrix[row + a] += 2 * factor * coefficients[k++];
            for (int b = a + 1; b < paired; b++)
            {
                matrix[row + b] += factor * coefficients[k++];
            }
        }
    }

    /// <summary>Sets the coefficients of the products that begin with one input, from that input's row of a Hessian.</summary>
    public void SetHessianRow(float[] coefficients, int input, float[] row)
    {
        int square = Square(input);
        System.Array.Copy(row, input, coefficients, square, _pairs ? _inputs - input : 1);
        coefficients[square] /= 2;
    }
}
