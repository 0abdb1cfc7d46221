namespace ReliableFW.Nano;

/// <summary>How long each part of a round takes, in milliseconds: as declared at first, and then as a controller measures it.</summary>
internal sealed class Timing
{
    /// <summary>The longest rest on a drifting plant, whose lease must cover it, in responses.</summary>
    public const float LongestDriftingRest = 0.6f;

    /// <summary>The wait after a move, and the time from one reading to the next.</summary>
    public float Settle;
    public float Sample;

    /// <summary>The longest of the sensors' responses.</summary>
    public float Response;

    /// <summary>A move across the whole ranges.</summary>
    public float Ramp;
    public float Planning;

    public Timing(Settings settings)
    {
        Settle = SettleOf(settings);
        Sample = settings.SampleMilliseconds;
        Ramp = SlewOf(settings.Inputs);
        foreach (SensorSettings sensor in settings.Sensors)
        {
            Response = Scalar.Max(Response, sensor.ResponseMilliseconds);
        }
    }

    /// <summary>The wait that a lease and a budget allow for.</summary>
    public float Wait => Scalar.Max(Settle, LongestDriftingRest * Response);

    /// <summary>The time that the inputs' slews impose on a move across the whole ranges.</summary>
    public static float SlewOf(InputSettings[] inputs)
    {
        float longest = 0;
        foreach (InputSettings input in inputs)
        {
            longest = input.Slew == 0 ? longest : Scalar.Max(longest, 1000 * (input.Max - input.Min) / input.Slew);
        }

        return longest;
    }

    /// <summary>The declared settling time, which is only for sensors that have no response.</summary>
    public static int SettleOf(Settings settings)
    {
        bool needed = settings.Sensors.Length == 0;
        foreach (SensorSettings sensor in settings.Sensors)
        {
            needed |= sensor.ResponseMilliseconds == 0;
        }

        return needed ? settings.SettleMilliseconds : 0;
    }
}
