using MathNet.Numerics.Distributions;
using ReliableFW.Nano;
using Rfw.Formulas;
using Rfw.Plants;

namespace Rfw.Simulation;

/// <summary>A formula as the library's model, computed in float32 as the generated firmware computes it.</summary>
internal class FormulaObjective(Formula formula) : IObjective, IObjectiveValue
{
    /// <summary>The plant's objective, with its gradient noise if it has any.</summary>
    public static FormulaObjective Of(Plant plant, int seed) =>
        plant.GradientNoise is { } noise
            ? new Noisy(plant.Objective, noise, Seeds.Stream(seed, Seeds.Gradient))
            : new FormulaObjective(plant.Objective);

    public float Value(float[] position) => (float)formula.At(Widen(position, stackalloc double[position.Length]), single: true);

    public virtual void Gradient(float[] position, float[] gradient)
    {
        Span<double> slopes = stackalloc double[position.Length];
        formula.Gradient.Run(Widen(position, stackalloc double[position.Length]), slopes, single: true);
        for (int j = 0; j < gradient.Length; j++)
        {
            gradient[j] = (float)slopes[j];
        }
    }

    private static Span<double> Widen(float[] position, Span<double> wide)
    {
        for (int j = 0; j < position.Length; j++)
        {
            wide[j] = position[j];
        }

        return wide;
    }

    private sealed class Noisy(Formula formula, double[] noise, Random random) : FormulaObjective(formula), IStochasticObjective
    {
        private readonly float[] _draw = new float[noise.Length];

        public void Draw()
        {
            for (int j = 0; j < _draw.Length; j++)
            {
                _draw[j] = (float)Normal.Sample(random, 0, noise[j]);
            }
        }

        public override void Gradient(float[] position, float[] gradient)
        {
            base.Gradient(position, gradient);
            for (int j = 0; j < gradient.Length; j++)
            {
                gradient[j] += _draw[j];
            }
        }
    }
}
