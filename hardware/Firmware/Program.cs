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
                CollectAndCompact,
                new FileStore(FileStore.InternalDrive)
            );
            while (true)
            {
                Thread.Sleep(application.Poll());
            }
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

    private static int CollectAndCompact() => (int)nanoFramework.Runtime.Native.GC.Run(true);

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
