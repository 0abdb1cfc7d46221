using System.Reflection;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Firmware;
using ReliableFW.Nano.Telemetry;
using Rfw.Boards;
using Rfw.Simulation;
using VirtualBoard;
using Plant = Rfw.Plants.Plant;

namespace Rfw.Memory;

/// <summary>
/// Sets the real firmware up on the virtual board, and weighs the objects that it keeps by nanoCLR's 32-bit layout. Nothing is
/// allocated after set-up, so these are the objects of every run.
/// </summary>
internal static class LiveObjects
{
    /// <summary>The heap is made of blocks of this many bytes. An object takes one, and one more for each field.</summary>
    public const int Block = 12;

    private const int ArrayHeader = 20;

    // The virtual board's channels, pins and ports are not laid out as the real ones, which take about this much each.
    private const int Handle = 8 * Block;

    /// <summary>The desktop's builds of what an image holds.</summary>
    public static Assembly[] Firmware { get; } =
        [typeof(Controller).Assembly, typeof(Reporter).Assembly, typeof(Wiring).Assembly, typeof(Application).Assembly];

    /// <summary>A plant that is not wired yet has no drivers or serial port to weigh.</summary>
    public static int BytesOf(Plant plant)
    {
        Plant copy = plant.With(_ => { });
        return Weigh(plant.SetUp(() => copy.Wiring == null ? (object)WithoutABoard(copy) : OnABoard(copy)), new(ReferenceEqualityComparer.Instance));
    }

    private static Application OnABoard(Plant plant)
    {
        Wiring wiring = plant.Wiring!;
        var board = new Board((Model)wiring.Chip, new Idle(), seed: 1);
        var services = new BoardServices(board);
        wiring.OpenSensors = plant.External.Any ? sensors => new VirtualSensors(plant, board).Open(sensors, services) : null;
        Application? application = null;
        board.Connect(() =>
            application = new(plant.Settings, wiring, FormulaObjective.Of(plant), plant.DeviceObjective.Source, services, plant.KeepsRecord ? services : null)
        );
        return application!;
    }

    private static Reporter WithoutABoard(Plant plant)
    {
        (Idle idle, Settings settings, FormulaObjective objective) = (new(), plant.Settings, FormulaObjective.Of(plant));
        ISensor[] sensors = [.. settings.Sensors.Select(_ => idle)];
        var controller = new Controller(settings, objective, sensors, [.. settings.Inputs.Select(_ => idle)], idle);
        return new Reporter(settings, controller, objective, plant.DeviceObjective.Source, idle, idle);
    }

    private static int Weigh(object? item, HashSet<object> seen) =>
        item switch
        {
            null or ValueType => 0,
            _ when !seen.Add(item) => 0,

            // A literal's text stays in flash.
            string => Block,
            object[] items => InBlocks(ArrayHeader) + items.Sum(part => Block + Weigh(part, seen)),
            Array numbers => InBlocks(ArrayHeader + Buffer.ByteLength(numbers)),
            Delegate call => (3 * Block) + Weigh(call.Target, seen),
            _ when Firmware.Contains(item.GetType().Assembly) => Block
                + FieldsOf(item.GetType()).Sum(field => Block + Weigh(field.GetValue(item), seen)),
            _ when item.GetType().Assembly == typeof(Board).Assembly => Handle,

            // The clock, the store and the formulas, which keep next to nothing on the device, and the user's own sensors, which are unknown.
            _ => Block,
        };

    private static int InBlocks(int bytes) => (bytes + Block - 1) / Block * Block;

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type
            ?.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
            .Concat(FieldsOf(type.BaseType))
        ?? [];

    /// <summary>Everything that set-up must be given, and does not use.</summary>
    private sealed class Idle : IVirtualPlant, ISensor, IActuator, IClock, ILineSink
    {
        public long Milliseconds => 0;

        public bool HasRoom => false;

        public float Counts(int pin, float[] levels) => throw new NotSupportedException();

        public ReadResult Read(out float value) => throw new NotSupportedException();

        public void OutputsChanged(float[] levels) { }

        public void Write(float position) { }

        public bool Write(byte[] line, int length) => false;
    }
}
