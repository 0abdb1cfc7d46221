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
                new Esp32Clock()
            );
            while (true)
            {
                Thread.Sleep(application.Poll());
            }
        }
        catch (Exception error)
        {
            Halt(application?.Controller, "ReliableFW.Nano halted: " + error.Message);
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
