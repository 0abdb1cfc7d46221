using ReliableFW.Nano;
using Rfw.Simulation;

namespace Rfw.Boards;

/// <summary>A model that can be made to throw or to return NaN.</summary>
internal class FailingObjective(FormulaObjective model) : IObjective, IObjectiveValue
{
    public Mishap? Failure { get; set; }

    public static FailingObjective Around(FormulaObjective model) =>
        model is IStochasticObjective ? new Stochastic(model) : new FailingObjective(model);

    public float Value(float[] position) => model.Value(position);

    public void Gradient(float[] position, float[] gradient)
    {
        model.Gradient(position, gradient);
        gradient[^1] = Failure switch
        {
            Mishap.ModelThrows => throw new InvalidOperationException("the model failed"),
            Mishap.ModelNan => float.NaN,
            _ => gradient[^1],
        };
    }

    private sealed class Stochastic(FormulaObjective model) : FailingObjective(model), IStochasticObjective
    {
        private readonly IStochasticObjective _draws = (IStochasticObjective)model;

        public void Draw() => _draws.Draw();
    }
}
