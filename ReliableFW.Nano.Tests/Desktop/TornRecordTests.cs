using System.IO;
using System.Linq;
using ReliableFW.Nano.Firmware;
using VirtualBoard;

namespace ReliableFW.Nano.Tests;

/// <summary>Cuts the power at every byte that the firmware writes. The plant then changes, so trusting the record would break a limit.</summary>
[TestClass]
public class TornRecordTests
{
    [TestMethod]
    [DataRow(Tear.OldFile)]
    [DataRow(Tear.FirstBytes)]
    [DataRow(Tear.FirstBytesThenOld)]
    public void ACutAtAnyByteOfARunsWritesLeavesThePlantSafeAndAbleToStart(Tear tear)
    {
        long bytes = PowerCutTests.Holding(new Flash()).Board.Flash.BytesWritten;
        Assert.IsGreaterThan(200, bytes);
        int damaged = 0;
        for (int cut = 0; cut < bytes; cut++)
        {
            Flash flash = new();
            flash.CutPowerAfter(cut, tear);
            BenchRig before = new(1, flash: flash);
            while (!flash.PowerIsCut && before.Milliseconds < 60000)
            {
                before.Run(10);
            }

            Assert.IsTrue(flash.PowerIsCut);

            BenchRig rig = new(cut + 2, flash: flash) { Upset = 0.1f };
            bool flawed = rig.Controller.RecordStatus == RecordStatus.Damaged;
            damaged += flawed ? 1 : 0;
            Assert.IsFalse(flawed && rig.Controller.State == ControllerState.Returning, $"byte {cut}");
            rig.RunUntil(ControllerState.Holding);
            Assert.IsTrue(rig.Controller.State == ControllerState.Holding && 0 < rig.SmallestSlack, $"byte {cut}");
        }

        Assert.IsGreaterThan(tear == Tear.OldFile ? 0 : bytes / 2, damaged);
    }

    [TestMethod]
    [DataRow(Tear.OldFile)]
    [DataRow(Tear.FirstBytes)]
    [DataRow(Tear.FirstBytesThenOld)]
    public void AFaultIsKeptOnceOneCopyIsWhole(Tear tear)
    {
        Flash whole = Tripped(int.MaxValue, tear);
        int copy = whole.Files[0].Length;
        for (int cut = 0; cut < 2 * copy; cut++)
        {
            BenchRig rig = new(cut + 2, flash: Tripped(cut, tear)) { Upset = 0.1f };
            Assert.AreEqual(cut < copy ? Fault.None : Fault.Trip, rig.Controller.Fault, $"byte {cut}");
            rig.Run(5000);
            Assert.IsTrue(0 < rig.SmallestSlack, $"byte {cut}");
        }
    }

    [TestMethod]
    public void TheFilesHoldEachCopyWholeAndApart()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            FileStore store = new(folder.FullName + Path.DirectorySeparatorChar);
            byte[] buffer = new byte[4];
            Assert.AreEqual(0, store.Read(0, buffer));
            store.Write(0, new byte[] { 9, 9, 9 }, 3);
            store.Write(1, new byte[] { 4, 5, 6, 7, 8 }, 5);
            store.Write(0, new byte[] { 1, 2, 3 }, 2);
            Assert.IsTrue(buffer.Take(store.Read(0, buffer)).SequenceEqual(new byte[] { 1, 2 }));
            Assert.IsTrue(buffer.Take(store.Read(1, buffer)).SequenceEqual(new byte[] { 4, 5, 6, 7 }));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Flash Tripped(int bytesToCut, Tear tear)
    {
        Flash flash = new();
        BenchRig rig = PowerCutTests.Holding(flash);
        flash.CutPowerAfter(bytesToCut, tear);
        rig.Upset = 0.5f;
        rig.Run(PowerCutTests.RecordingMilliseconds);
        return flash;
    }
}
