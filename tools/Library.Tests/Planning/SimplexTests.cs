using CsCheck;
using Google.OrTools.LinearSolver;
using ReliableFW.Nano;

namespace Tests;

public class SimplexTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ItAgreesWithOrTools(bool degenerate)
    {
        int feasible = 0,
            empty = 0;
        Gen.Select(Gen.Int[1, 16], Gen.Int[1, 32], Gen.Int[0, 1_000_000])
            .Holds(1500, shape =>
            {
                (int variables, int rows, int seed) = shape;
                var random = new Random(seed);

                // Small whole numbers give ties, repeated rows, zero rows and corners where many limits meet.
                float Entry() => degenerate ? random.Next(-2, 3) : (2 * random.NextSingle()) - 1;
                float[] cost = [.. Enumerable.Range(0, variables).Select(_ => Entry())],
                    matrix = [.. Enumerable.Range(0, rows * (variables + 1)).Select(_ => Entry())];
                float[] lower = new float[variables + rows],
                    upper = new float[variables + rows];
                for (int at = 0; at < lower.Length; at++)
                {
                    float shift = at >= variables && seed % 4 == 0 ? Entry() : 0;
                    (lower[at], upper[at]) = (
                        at >= variables && random.Next(2) == 0 ? float.MinValue : shift - Math.Abs(Entry()),
                        shift + Math.Abs(Entry())
                    );
                }

                var program = new LinearProgram(variables, matrix) { Cost = cost };
                lower[..variables].CopyTo(program.Lower, 0);
                upper[..variables].CopyTo(program.Upper, 0);
                lower[variables..].CopyTo(program.RowLower, 0);
                upper[variables..].CopyTo(program.RowUpper, 0);
                var simplex = new Simplex(program);
                var vertex = new Vertex(variables, rows);
                double? expected = Reference(cost, matrix, lower, upper);

                // The second solve starts from the first's pivot order.
                for (int solve = 0; solve < 2; solve++)
                {
                    simplex.Begin(vertex).Finish();
                    Assert.Equal(expected == null ? SimplexStatus.Infeasible : SimplexStatus.Optimal, vertex.Status);
                    if (expected is { } minimum)
                    {
                        Assert.Equal(minimum, Scalar.Dot(cost, vertex.Move, variables), 1e-3);
                        Assert.All(Enumerable.Range(0, lower.Length), at =>
                            Assert.InRange(
                                at < variables
                                    ? vertex.Move[at]
                                    : Scalar.Dot(matrix[((at - variables) * (variables + 1))..], vertex.Move, variables),
                                lower[at] - 1e-3,
                                upper[at] + 1e-3
                            )
                        );
                    }
                }

                _ = expected == null ? empty++ : feasible++;
            });
        Assert.True(feasible > 300 && empty > 30, $"{feasible} feasible, {empty} empty");
    }

    private static double? Reference(float[] cost, float[] matrix, float[] lower, float[] upper)
    {
        using Solver solver = Solver.CreateSolver("GLOP");
        Variable[] x = [.. cost.Select((_, j) => solver.MakeNumVar(lower[j], upper[j], $"x{j}"))];
        for (int at = x.Length; at < lower.Length; at++)
        {
            Constraint row = solver.MakeConstraint(lower[at] == float.MinValue ? double.NegativeInfinity : lower[at], upper[at]);
            for (int j = 0; j < x.Length; j++)
            {
                row.SetCoefficient(x[j], matrix[((at - x.Length) * (x.Length + 1)) + j]);
            }
        }

        for (int j = 0; j < x.Length; j++)
        {
            solver.Objective().SetCoefficient(x[j], cost[j]);
        }

        solver.Objective().SetMinimization();
        return solver.Solve() == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : null;
    }
}
