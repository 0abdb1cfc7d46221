using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

namespace ReliableFW.Nano.Tests;

/// <summary>These find by reflection all that a planner can reach, so a new field cannot escape them.</summary>
[TestClass]
public class ScribblingPlannerTests
{
    private const BindingFlags Fields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    [TestMethod]
    [DataRow(Method.Adaptive)]
    [DataRow(Method.Convex)]
    public void APlannerReachesNothingThatTheGateOrTheEvidenceCanChange(Method method)
    {
        Wedge plant = new(1);
        Settings settings = Wedge.CreateSettings();
        settings.Method = method;
        Strategy strategy = null;
        Optimizer optimizer = new(settings, plant, 1, false, (usual, _, _) => strategy = usual);
        plant.Run(optimizer, 30);
        AssertNothingChangeableIsShared(strategy, optimizer);
    }

    [TestMethod]
    public void NorDoesThePlannerOfCurvedPlants()
    {
        IslandRig plant = new(1);
        Strategy strategy = null;
        Optimizer optimizer = new(IslandRig.CreateSettings(), plant, 1, false, (usual, _, _) => strategy = usual);
        plant.Run(optimizer, 30);
        AssertNothingChangeableIsShared(strategy, optimizer);
    }

    private static void AssertNothingChangeableIsShared(Strategy strategy, Optimizer optimizer)
    {
        HashSet<object> shared = Reach(strategy.Planner, strategy.StartUp);
        shared.IntersectWith(Reach(optimizer.Gate, optimizer.Here));
        Assert.IsTrue(shared.Contains(optimizer.Plant));
        foreach (FieldInfo field in shared.SelectMany(FieldsOf))
        {
            Assert.IsTrue(field.IsInitOnly && (field.IsPrivate || !field.FieldType.IsArray), field.Name);
        }

        Assert.IsFalse(shared.OfType<Array>().Any());
    }

    [TestMethod]
    [DataRow(0f)]
    [DataRow(-1e6f)]
    [DataRow(float.NaN)]
    public void ScribblingOnEveryArrayInReachLetsNothingUnsafeThrough(float scribble)
    {
        Wedge plant = new(1);
        HostileStrategy hostile = null;
        float[][] arrays = null;
        Optimizer optimizer = new(Wedge.CreateSettings(), new Wedge(2), 1, false, (usual, spec, _) =>
        {
            arrays = Reach(usual.Planner, usual.StartUp).OfType<float[]>().ToArray();
            return hostile = new HostileStrategy(usual, spec, 1);
        });
        hostile.Mischief = () => Array.ForEach(arrays, array => Array.Fill(array, scribble));
        for (int round = 0; round < 5000; round++)
        {
            optimizer.Next();
            Assert.IsTrue(0 <= Wedge.Slack(optimizer.Position[0], optimizer.Position[1]));
            plant.Serve(optimizer);
        }

        Assert.IsTrue(arrays.Length > 40 && hostile.Approvals > 300);
    }

    // The plant's specification is followed no further: the first test shows that it gives out no array.
    private static HashSet<object> Reach(params object[] roots)
    {
        HashSet<object> reached = new(ReferenceEqualityComparer.Instance);
        for (Stack<object> pending = new(roots); pending.TryPop(out object item);)
        {
            if (item == null || item.GetType().IsValueType || !reached.Add(item))
            {
                continue;
            }

            IEnumerable<object> parts = item as object[] ?? FieldsOf(item).Select(field => field.GetValue(item));
            foreach (object part in item is PlantSpec ? parts.OfType<object[]>().SelectMany(array => array) : parts)
            {
                pending.Push(part);
            }
        }

        return reached;
    }

    private static IEnumerable<FieldInfo> FieldsOf(object item)
    {
        for (Type type = item.GetType(); type != null; type = type.BaseType)
        {
            foreach (FieldInfo field in type.GetFields(Fields))
            {
                yield return field;
            }
        }
    }
}
