namespace nanoFramework.Runtime.Native;

/// <summary>Lets the firmware's entry point compile for the desktop. On nanoCLR the virtual board stands beside the real package.</summary>
public static class GC
{
    public static uint Run(bool compactHeap) => throw new System.NotSupportedException("the desktop has no nanoCLR heap");
}
