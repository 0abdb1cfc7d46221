using System;

namespace ReliableFW.Nano.Tests;

internal static class Garbage
{
#if NANOFRAMEWORK_1_0
    /// <summary>
    /// Free memory cannot show garbage, but a collection can. With the heap all but full, 24 KB of it force
    /// one, which clears a weak reference. Less room would not do, since call frames come from the heap too.
    /// </summary>
    public static bool IsMadeBy(Action work)
    {
        // The heap is in clusters, so it is filled a share at a time, with small pieces last.
        const int Spare = 24 * 1024;
        object[] ballast = new object[15000];
        for (int used = 0, free; (free = (int)nanoFramework.Runtime.Native.GC.Run(false)) > Spare; )
        {
            int piece = free > 100000 ? 1000 : 50;
            for (int pieces = (free - Spare) / (2 * piece + 200); pieces >= 0; pieces--)
            {
                ballast[used++] = new byte[piece];
            }
        }

        WeakReference canary = NewCanary();
        work();
        bool collected = !canary.IsAlive;
        Array.Clear(ballast, 0, ballast.Length);
        nanoFramework.Runtime.Native.GC.Run(false);
        return collected;
    }

    private static WeakReference NewCanary() => new(new object());
#else
    public static bool IsMadeBy(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() != before;
    }
#endif
}
