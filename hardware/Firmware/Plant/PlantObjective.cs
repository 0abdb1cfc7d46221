// Written by `rfw generate`. Edit the plant file and generate again; edits here are lost.
namespace ReliableFW.Nano.Firmware;

public sealed class PlantObjective : IObjective, IObjectiveValue
{
    public const string Formula = "(a - 0.9)^2 + (b - 0.8)^2";

    public float Value(float[] position)
    {
        float x_a = position[0];
        float x_b = position[1];
        float t1 = x_a - 0.9f;
        float t2 = x_b - 0.8f;
        return t1 * t1 + t2 * t2;
    }

    public void Gradient(float[] position, float[] gradient)
    {
        float x_a = position[0];
        float x_b = position[1];
        gradient[0] = 2f * (x_a - 0.9f);
        gradient[1] = 2f * (x_b - 0.8f);
    }
}
