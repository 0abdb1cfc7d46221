namespace ReliableFW.Nano.Firmware;

internal enum I2cStage
{
    Done,

    /// <summary>Triggered, and waiting for the part to be free.</summary>
    Wanted,
    Converting,
}

/// <summary>One thing that an I²C part measures, in counts.</summary>
internal sealed class I2cInput : ITriggeredSensor
{
    /// <summary>The word that starts its conversion, when it is written to the part's configuration register.</summary>
    public readonly int Configuration;
    public I2cStage Stage;
    public int Counts;
    public ReadResult Result = ReadResult.Failed;

    private readonly I2cPart _part;

    public I2cInput(I2cPart part, int configuration)
    {
        _part = part;
        Configuration = configuration;
    }

    public void Trigger() => _part.Trigger(this);

    public bool IsReady()
    {
        _part.Serve(this);
        return Stage == I2cStage.Done;
    }

    public ReadResult Read(out float value)
    {
        value = Counts;
        return Stage == I2cStage.Done ? Result : ReadResult.Failed;
    }
}
