using System;
using nanoFramework.TestFramework;

namespace ReliableFW.Nano.Tests;

[TestClass]
public class TriggeredSensorTests
{
    [TestMethod]
    [DataRow(7, 10)]
    [DataRow(90, 100)]
    [DataRow(30, 1000)]
    public void EveryReadingOfABlockWasBegunAfterTheWaitAndIsReadOnce(int conversion, int sample)
    {
        Rig rig = new(conversion, sample);
        long arrivedAt = 0;
        int blocks = 0;
        while (rig.Controller.Optimizer.Moves < 4 && blocks < 200)
        {
            ControllerEvents events = rig.Step();
            Assert.IsTrue(rig.Controller.Fault == Fault.None);
            arrivedAt = (events & ControllerEvents.Arrived) != 0 ? rig.Milliseconds : arrivedAt;
            if ((events & ControllerEvents.Sampled) != 0)
            {
                blocks++;
                Assert.IsTrue(arrivedAt + 500 <= rig.OldestOfLastBlock);
            }
        }

        Assert.IsTrue(4 <= rig.Controller.Optimizer.Moves && 3 <= blocks);
        Assert.AreEqual(0, rig.BadReads);
        Assert.IsTrue(sample <= rig.LeastSpacing, "spacing " + rig.LeastSpacing);
    }

    [TestMethod]
    [DataRow(false, 1300)]
    [DataRow(true, 200)]
    public void ASensorThatNeverEndsOrThrowsHasFailed(bool throws, int within)
    {
        Rig rig = new(30, 100);
        rig.Run(1000);
        rig.Throws = throws;
        rig.Conversion = 1000000;
        rig.Run(within + 100);
        Assert.IsTrue(rig.Controller.Fault == Fault.SensorFailed && rig.Controller.FaultSource == 0);
    }

    [TestMethod]
    public void ARecoveryWaitsOnFreshConversionsToo()
    {
        Rig rig = new(30, 100, recoveries: 1);
        rig.Run(120000);
        rig.Shift = -0.15f;
        for (int second = 0; second < 600 && rig.Controller.Recoveries == 0; second++)
        {
            rig.Run(1000);
        }

        Assert.IsTrue(rig.Controller.State == ControllerState.Recovering, rig.Controller.State + " " + rig.Controller.Fault);
        for (int second = 0; second < 3600 && rig.Controller.State == ControllerState.Recovering; second++)
        {
            rig.Run(1000);
        }

        Assert.AreEqual(0, rig.BadReads);
        Assert.IsTrue(rig.Controller.State == ControllerState.Running, rig.Controller.State + " " + rig.Controller.Fault);
    }

    [TestMethod]
    public void AStalledLoopIsNoFailureOfTheSensor()
    {
        Rig rig = new(30, 100);
        for (int turn = 0; turn < 20; turn++)
        {
            rig.Milliseconds += 5000;
            rig.Step();
        }

        Assert.IsTrue(rig.Controller.Fault == Fault.None);
    }

    [TestMethod]
    public void WaitingForASensorMakesNoGarbage()
    {
        Rig rig = new(30, 40);
        rig.Run(1000);
        Assert.IsFalse(Garbage.IsMadeBy(() => rig.Run(30000)));
    }

    private sealed class Rig : ITriggeredSensor, IActuator, IClock, IObjective
    {
        public readonly Controller Controller;
        public int Conversion;
        public bool Throws;
        public float Shift;
        public int BadReads;
        public long LeastSpacing = long.MaxValue;

        private readonly long[] _begun = new long[16];
        private long _triggeredAt = -1000000;
        private int _reads;
        private int _random = 1;
        private bool _read;
        private float _position;
        private float _value;

        public Rig(int conversion, int sample, int recoveries = 0)
        {
            Conversion = conversion;
            Settings settings = new(
                new[] { new InputSettings("x", 0, 1, 0.2f, 0.05f) { Slew = 0.7f } },
                new[] { new SensorSettings("s", 0.01f) { Max = 0.8f } }
            )
            {
                SettleMilliseconds = 500,
                SampleMilliseconds = sample,
                Recoveries = recoveries,
            };
            Controller = new Controller(settings, this, new ISensor[] { this }, new IActuator[] { this }, this);
            Controller.Start();
        }

        public long Milliseconds { get; set; }

        public long OldestOfLastBlock => _begun[_reads % _begun.Length];

        public ControllerEvents Step()
        {
            Milliseconds += Controller.MillisecondsToWork(10) == 0 ? 1 : 10;
            return Controller.Poll();
        }

        public void Run(int milliseconds)
        {
            for (long end = Milliseconds + milliseconds; Milliseconds < end;)
            {
                Step();
            }
        }

        public void Trigger()
        {
            LeastSpacing = Milliseconds - _triggeredAt < LeastSpacing ? Milliseconds - _triggeredAt : LeastSpacing;
            _triggeredAt = Throws ? throw new InvalidOperationException() : Milliseconds;
            _random = ParkMiller.Next(_random);
            _value = _position + Shift + (_random % 2001 - 1000) * 1.5e-5f;
            _read = false;
        }

        public bool IsReady() => _triggeredAt + Conversion <= Milliseconds;

        public ReadResult Read(out float value)
        {
            BadReads += _read || !IsReady() ? 1 : 0;
            _read = true;
            _begun[_reads++ % _begun.Length] = _triggeredAt;
            value = _value;
            return ReadResult.Ok;
        }

        public void Write(float position) => _position = position;

        public void Gradient(float[] position, float[] gradient) => gradient[0] = -1;
    }
}
