namespace Rfw.Checks;

/// <summary>Points whose coordinates lie in [0, 1].</summary>
internal static class UnitBox
{
    public static double[] Between(double[] from, double[] to, double share) => Along(from, Along(to, from, -1), share);

    public static double[] Along(double[] point, double[] direction, double length)
    {
        double[] result = new double[point.Length];
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = point[k] + (length * direction[k]);
        }

        return result;
    }

    /// <summary>Over the length of the first.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    public static double Length(double[] a) => Math.Sqrt(Dot(a, a));

    public static double[] With(double[] point, int k, double coordinate)
    {
        double[] result = [.. point];
        result[k] = Math.Clamp(coordinate, 0, 1);
        return result;
    }

    /// <summary>Tries a stride either way along each coordinate in turn, and keeps those that raise the height.</summary>
    public static double[] Sweep(double[] point, double stride, Func<double[], double> height)
    {
        double best = height(point);
        for (int trial = 0; trial < 2 * point.Length; trial++)
        {
            double[] next = With(point, trial / 2, point[trial / 2] + (trial % 2 == 0 ? stride : -stride));
            if (height(next) is var value && value > best)
            {
                (point, best) = (next, value);
            }
        }

        return point;
    }

    /// <summary>Strides that shrink slowly enough for a climb to follow a ridge.</summary>
    public static IEnumerable<double> Strides(double longest, double shortest)
    {
        for (double stride = longest; stride >= shortest; stride *= 0.7)
        {
            yield return stride;
        }
    }
}
