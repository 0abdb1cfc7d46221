namespace ReliableFW.Nano.Firmware;

/// <summary>Takes its namesake's place in the firmware of a plant that keeps no record.</summary>
internal static class FileStore
{
    public static IRecordStore? InFlash() => null;
}
