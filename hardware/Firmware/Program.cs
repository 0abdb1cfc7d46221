using System;
using System.Threading;
using ReliableFW.Nano.Esp32;

namespace ReliableFW.Nano.Firmware;

internal static class Program
{
    public static void Main()
    {
        Application? application = null;
        try
        {
            application = new Application(
                Plant.CreateSettings(),
                Plant.CreateWiring(),
                new PlantObjective(),
                PlantObjective.Formula,
                new Esp32Clock(),
                FileStore.InFlash(),
                checksHeap: true
            );
            int free = (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: true);
            application.Begin(free);
            Run(application);
        }
        catch (OutOfMemoryException)
        {
            Halt(
                application?.Controller,
                "ReliableFW.Nano halted: out of memory; use a board with more heap, or a smaller plant (see rfw plan)"
            );
        }
        catch (Exception error)
        {
            Halt(application?.Controller, "ReliableFW.Nano halted: " + error.Message);
        }
    }

    // Garbage is collected here, between turns, before it can fill the heap. A collection that the runtime starts in the middle
    // of a call leaves the free space in pieces, and can crash on a slot of an inlined call's stack that was never set.
    private static void Run(Application application)
    {
        while (true)
        {
            int free = (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: false);
            do
            {
                Thread.Sleep(application.Poll());
                free -= Application.RoomToRun;
            } while (Application.RoomToRun <= free);
        }
    }

    // Outputs keep running after a crash, so they are parked. The heartbeat has stopped, and the watchdog acts as well.
    private static void Halt(Controller? controller, string reason)
    {
        for (int tick = 0; ; tick = (tick + 1) % 500)
        {
            if (controller != null)
            {
                controller.Stop();
                controller.Poll();
            }

            if (tick == 0)
            {
                Console.WriteLine(reason);
            }

            Thread.Sleep(10);
        }
    }
}
