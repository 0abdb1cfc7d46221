namespace ReliableFW.Nano;

/// <summary>A local model of the objective, by its gradient.</summary>
public interface IObjective
{
    /// <summary>Writes the objective's slope along each input at a position, both in the plant's units.</summary>
    void Gradient(float[] position, float[] gradient);
}

/// <summary>A model whose gradient is random and right on average.</summary>
public interface IStochasticObjective : IObjective
{
    /// <summary>Makes a new random draw. Every gradient until the next call must use this same draw.</summary>
    void Draw();
}

/// <summary>A local model of the objective, by its values.</summary>
public interface IObjectiveValue
{
    /// <summary>The objective at a position in the plant's units.</summary>
    float Value(float[] position);
}
