using System;

namespace ReliableFW.Nano;

/// <summary>Refuses settings that cannot work, naming the setting.</summary>
internal static class SettingsCheck
{
    /// <summary>A week, in milliseconds.</summary>
    public const int LongestResponse = 604800000;

    private const float Huge = Scalar.Huge;

    public static void Validate(Settings settings)
    {
        Require(settings != null && settings.Inputs != null && settings.Sensors != null, "Settings", null, "is incomplete");
        Within(settings!.Inputs!.Length, 1, Settings.MaxInputs, "Inputs", null, "must number 1 to 16");
        Within(settings.Sensors!.Length, 0, Settings.MaxSensors, "Sensors", null, "must number at most 32");
        Require(settings.Limits != null, "Limits", null, "is incomplete");
        Within(settings.Limits!.Length, 0, Settings.MaxLimits, "Limits", null, "must number at most 16");
        Within((int)settings.Method, 0, (int)Method.Convex, "Method", null, "is unknown");
        Within((int)settings.Radius, 0, (int)ConfidenceRadius.Paper, "Radius", null, "is unknown");
        Within(settings.Risk, Scalar.Tiny, 0.5f, "Risk", null, "must be 1e-15 to 0.5");
        Within(settings.BatchConstant, 1, Huge, "BatchConstant", null, "must be 1 to 1e15");
        NotNegative(settings.Accuracy, "Accuracy", null);
        NotNegative(settings.RelativeAccuracy, "RelativeAccuracy", null);
        NotNegative(settings.MaxReadings, "MaxReadings", null);
        NotNegative(settings.MaxHours, "MaxHours", null);
        NotNegative(settings.MaxRounds, "MaxRounds", null);
        NotNegative(settings.SettleMilliseconds, "SettleMilliseconds", null);
        NotNegative(settings.SampleMilliseconds, "SampleMilliseconds", null);
        Require(settings.StuckReadings == 0 || settings.StuckReadings >= 8, "StuckReadings", null, "must be 0, or at least 8");
        Within(settings.Recoveries, 0, Settings.MaxRecoveries, "Recoveries", null, "must be 0 to 24");
        Complete(settings.Inputs, settings.Inputs.Length, "Inputs");
        Complete(settings.Sensors, settings.Sensors.Length, "Sensors");
        foreach (InputSettings input in settings.Inputs)
        {
            Validate(input);
        }

        foreach (SensorSettings sensor in settings.Sensors)
        {
            Validate(sensor);
            OneForEachInput(sensor.Curvatures, settings, sensor.Name);
        }

        Complete(settings.Limits, settings.Limits.Length, "Limits");
        foreach (KnownLimit limit in settings.Limits)
        {
            Validate(limit);
            OneForEachInput(limit.Curvatures, settings, limit.Name);
        }
    }

    public static void Complete(object[] items, int count, string setting)
    {
        bool complete = items != null && items.Length == count;
        for (int i = 0; complete && i < count; i++)
        {
            complete = items![i] != null;
        }

        Require(complete, setting, null, "is incomplete");
    }

    /// <summary>Throws an exception whose ParamName is "owner.Setting", or the setting alone.</summary>
    public static void Require(bool condition, string setting, string? owner, string rule)
    {
        if (!condition)
        {
            string name = owner == null ? setting : owner + "." + setting;
            throw new ArgumentException(name + " " + rule, name);
        }
    }

    public static void Validate(InputSettings input)
    {
        string name = input.Name;
        float min = input.Min,
            max = input.Max,
            range = max - min;
        Within(min, -Huge, Huge, "Min", name, "must be within 1e15 of 0");
        if (min == max)
        {
            Within(input.Start, min, max, "Start", name, "must equal the min and the max, which hold this input still");
            Within(input.Fallback, min, max, "Fallback", name, "must equal the min and the max, which hold this input still");
            return;
        }

        Require(
            max <= Huge && Scalar.IsWithin(range, Scalar.Tiny, 2 * Huge),
            "Max",
            name,
            "must not be below the min, and be at most 1e15"
        );
        Within(input.Start, min, max, "Start", name, "must be inside the range");
        Within(input.Fallback, min, max, "Fallback", name, "must be inside the range");

        // Sixteen floats or so must lie within a probe, or the slope is lost in rounding.
        float size = Scalar.Max(range, Scalar.Max(-min, max));
        Within(input.Probe, 2e-6f * size, range, "Probe", name, "must fit the range, and be at least 2e-6 of it and of its ends");
        Require(
            input.Resolution == 0 || Scalar.IsWithin(input.Resolution, 1e-6f * size, input.Probe),
            "Resolution",
            name,
            "must be 0, or from 1e-6 of the range and its ends to the probe"
        );
        Require(
            input.RampStep == 0 || Scalar.IsWithin(input.RampStep, 1e-6f * range, range),
            "RampStep",
            name,
            "must be 0, or from 1e-6 of the range to all of it"
        );
        Require(
            input.Slew == 0 || Scalar.IsWithin(input.Slew, 1e-6f * range, 1e30f),
            "Slew",
            name,
            "must be 0, or at least 1e-6 of the range"
        );
    }

    public static void Validate(SensorSettings sensor)
    {
        string name = sensor.Name;
        bool hasMin = sensor.Min != SensorSettings.NoMin,
            hasMax = sensor.Max != SensorSettings.NoMax;
        Within(sensor.Noise, Scalar.Tiny, Huge, "Noise", name, "must be 1e-15 to 1e15");
        NotNegative(sensor.Tolerance, "Tolerance", name);
        ValidateCurvature(sensor.Curvature, sensor.Curvatures, name);
        NotNegative(sensor.Drift, "Drift", name);
        Within(sensor.ResponseMilliseconds, 0, LongestResponse, "ResponseMilliseconds", name, "must be 0 to a week");
        Within(sensor.Overshoot, 0, 10, "Overshoot", name, "must be 0 to 10; it is a share, not a percentage");
        NotNegative(sensor.Resolution, "Resolution", name);
        ValidateLevels(sensor.Min, sensor.Max, name);
        Within(
            sensor.TripMin,
            SensorSettings.NoMin,
            hasMin ? sensor.Min : sensor.Max,
            "TripMin",
            name,
            "must be outside the limits"
        );
        Within(
            sensor.TripMax,
            hasMax ? sensor.Max : sensor.Min,
            SensorSettings.NoMax,
            "TripMax",
            name,
            "must be outside the limits"
        );
    }

    public static void Validate(KnownLimit limit)
    {
        string name = limit.Name;
        Require(limit.Formula != null, "Formula", name, "is incomplete");
        NotNegative(limit.Tolerance, "Tolerance", name);
        ValidateCurvature(limit.Curvature, limit.Curvatures, name);
        ValidateLevels(limit.Min, limit.Max, name);
        Require(limit.Min != SensorSettings.NoMin || limit.Max != SensorSettings.NoMax, "Max", name, "or a min must be given");
    }

    private static void ValidateCurvature(float all, float[]? each, string name)
    {
        NotNegative(all, "Curvature", name);
        Require(each == null || all == 0, "Curvature", name, "must be 0 when Curvatures are given");
        for (int j = 0; each != null && j < each.Length; j++)
        {
            NotNegative(each[j], "Curvatures", name);
        }
    }

    private static void OneForEachInput(float[]? curvatures, Settings settings, string name) =>
        Require(
            curvatures == null || curvatures.Length == settings.Inputs.Length,
            "Curvatures",
            name,
            "must have one entry for each input"
        );

    private static void ValidateLevels(float min, float max, string name)
    {
        Within(min == SensorSettings.NoMin ? 0 : min, -Huge, Huge, "Min", name, "must be within 1e15 of 0");
        Within(max == SensorSettings.NoMax ? 0 : max, -Huge, Huge, "Max", name, "must be within 1e15 of 0");
        Require(min < max, "Max", name, "must be above the min");
    }

    private static void NotNegative(float value, string setting, string? owner) =>
        Within(value, 0, Huge, setting, owner, "must be 0 to 1e15");

    private static void Within(float value, float low, float high, string setting, string? owner, string rule) =>
        Require(Scalar.IsWithin(value, low, high), setting, owner, rule);
}
