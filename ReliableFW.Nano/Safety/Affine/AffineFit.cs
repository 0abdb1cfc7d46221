namespace ReliableFW.Nano;

/// <summary>
/// The fit and its error bound: at a position of width w, each sensor truly lies within Gain·w + Base of its fitted value.
/// The evidence keeps one for the gate, and planners get a copy.
/// </summary>
internal sealed class AffineFit
{
    public readonly TriangularFactor Factor;

    /// <summary>One row a sensor: its slopes, then its value at the start.</summary>
    public readonly float[] Coefficients;

    /// <summary>Widths are measured from here: the anchor, or else 0 in every entry.</summary>
    public readonly float[] Origin;
    public readonly float[] Gain;
    public readonly float[] Base;

    /// <summary>Float32's error in each sensor's fit; it enters the margin as a tolerance does.</summary>
    public readonly float[] Rounding;

    /// <summary>Room that a planner leaves so that its position still passes once the actuators round it.</summary>
    public readonly float[] SnapRoom;

    public long Readings;

    /// <summary>κ, in standard errors.</summary>
    public float Radius;

    /// <summary>The anchor's error bound, in noises, and its variance; both 0 unless the fit is anchored.</summary>
    public float AnchorError;
    public float AnchorVariance;

    /// <summary>The first start-up round is in and digested, so the rest means something.</summary>
    public bool Ready;

    /// <summary>The fit can take no more readings in float32.</summary>
    public bool Exhausted;

    /// <param name="plant">Its sizes.</param>
    /// <param name="spareRows">Rows of coefficients past the sensors', which a planner may use as it likes.</param>
    public AffineFit(PlantSpec plant, int spareRows = 0)
    {
        Factor = new TriangularFactor(plant.Inputs + 1);
        Coefficients = new float[(plant.Sensors + spareRows) * (plant.Inputs + 1)];
        Origin = new float[plant.Inputs + 1];
        Gain = new float[plant.Sensors];
        Base = new float[plant.Sensors];
        Rounding = new float[plant.Sensors];
        SnapRoom = new float[plant.Sensors];
    }

    public void Evaluate(float[] z, AffineEstimate estimate)
    {
        Predict(z, estimate.Values);
        estimate.Width = Width(z, estimate.Whitened);
    }

    /// <summary>Writes each sensor's fitted value at a position, or its change along a direction.</summary>
    public void Predict(float[] z, float[] values)
    {
        float[] coefficients = Coefficients;
        int last = z.Length - 1;
        for (int i = 0, at = 0; i < values.Length; i++, at += last + 1)
        {
            float sum = coefficients[at] * z[0];
            for (int j = 1; j <= last; j++)
            {
                sum += coefficients[at + j] * z[j];
            }

            values[i] = sum;
        }
    }

    /// <summary>w(z), which is the length of what it writes.</summary>
    public float Width(float[] z, float[] whitened)
    {
        Scalar.Advance(whitened, z, -1, Origin);
        return Scalar.Sqrt(Factor.Whiten(whitened));
    }

    public float Margin(int sensor, float width) => Gain[sensor] * width + Base[sensor];

    /// <summary>The part of a margin that averaging removes, in noises.</summary>
    public float NoiseFactor(float width) => Radius * width + AnchorError;

    /// <summary>How many times a steady error in the readings can enter the fitted value; 1 at best.</summary>
    public float Leverage(float width) => Scalar.Sqrt(Readings) * width + (AnchorError == 0 ? 0 : 1);

    public void CopyTo(AffineFit other)
    {
        Factor.CopyTo(other.Factor);
        System.Array.Copy(Coefficients, other.Coefficients, Coefficients.Length);
        Scalar.Copy(Origin, other.Origin);
        Scalar.Copy(Gain, other.Gain);
        Scalar.Copy(Base, other.Base);
        Scalar.Copy(Rounding, other.Rounding);
        Scalar.Copy(SnapRoom, other.SnapRoom);
        other.Readings = Readings;
        other.Radius = Radius;
        other.AnchorError = AnchorError;
        other.AnchorVariance = AnchorVariance;
        other.Ready = Ready;
        other.Exhausted = Exhausted;
    }
}
