namespace ReliableFW.Nano;

/// <summary>The user's model as a cost in scaled inputs, with STORM's running estimate of its gradient.</summary>
internal sealed class Gradients
{
    // Leaves room to add gradients up without overflow.
    private const float Largest = 1e30f;

    /// <summary>The gradient at the iterate: exact, or STORM's estimate.</summary>
    public readonly float[] Estimate;

    /// <summary>The gradient from the last <see cref="Sample"/>.</summary>
    public readonly float[] Latest;

    /// <summary>Null when the model is exact.</summary>
    public readonly IStochasticObjective? Stochastic;

    private readonly IObjective _model;
    private readonly InputSpace _space;
    private readonly float _sign;
    private readonly float[] _position;
    private readonly float[] _carried;

    public Gradients(IObjective model, InputSpace space, bool maximize)
    {
        _model = model;
        _space = space;
        _sign = maximize ? -1 : 1;
        Stochastic = model as IStochasticObjective;
        Estimate = new float[space.Count];
        Latest = new float[space.Count];
        _position = new float[space.Count];
        _carried = new float[space.Count];
    }

    /// <summary>Evaluates the model at z. False if it gave a NaN or an infinity.</summary>
    public bool Sample(float[] z)
    {
        InputSpace space = _space;
        float[] gradient = Latest;
        for (int j = 0; j < gradient.Length; j++)
        {
            _position[j] = space.Unscale(j, z[j]);
        }

        _model.Gradient(_position, gradient);
        for (int j = 0; j < gradient.Length; j++)
        {
            gradient[j] *= _sign * (space.Max[j] - space.Min[j]);
        }

        return Scalar.AreWithin(gradient, Largest);
    }

    /// <summary>STORM: g = G(z) + (1 - ρ)(g - G(previous)), one draw at both points. A failure leaves the estimate alone.</summary>
    public bool Update(float[] z, float[] previous, float rho)
    {
        Stochastic?.Draw();
        if (1 <= rho)
        {
            if (!Sample(z))
            {
                return false;
            }

            Scalar.Copy(Latest, Estimate);
            return true;
        }

        if (!Sample(previous))
        {
            return false;
        }

        Scalar.Advance(_carried, Estimate, -1, Latest);
        if (previous != z && !Sample(z))
        {
            return false;
        }

        Scalar.Advance(Estimate, Latest, 1 - rho, _carried);
        return true;
    }
}
