using System.Security.Cryptography;
using ReliableFW.Nano;
using ReliableFW.Nano.Esp32;
using ReliableFW.Nano.Telemetry;

namespace Tests;

/// <summary>The breaks that the public API analyser lets through.</summary>
public class ReleasedApiTests
{
    [Theory]
    [InlineData("ReliableFW.Nano", "4ac272a5c03ebe116806e9a54606925ac79419354dd95d07bd92f1b0ef563cc9")]
    [InlineData("ReliableFW.Nano/Telemetry", "bf2c4f9e45e369cd33ede338aabae44b81bee2a75635f17001e7e7d88274c26a")]
    [InlineData("hardware/Esp32", "f6a408e5b770dc153842f3191f6ed2d1bfd55008809506537936a28ff2fc6c69")]
    public void NoMemberIsStruckFromTheReleasedList(string project, string sha256)
    {
        byte[] released = File.ReadAllBytes(Checkout.PathOf($"{project}/PublicAPI.Shipped.txt"));
        Assert.Equal(sha256, Convert.ToHexStringLower(SHA256.HashData(released)));
        Assert.DoesNotContain("*REMOVED*", File.ReadAllText(Checkout.PathOf($"{project}/PublicAPI.Unshipped.txt")));
    }

    [Theory]
    [InlineData(typeof(IObjective), "Gradient")]
    [InlineData(typeof(IStochasticObjective), "Draw", "Gradient")]
    [InlineData(typeof(IObjectiveValue), "Value")]
    [InlineData(typeof(IMeasuredObjective), "Gradient", "Uses", "Value")]
    [InlineData(typeof(ILimitFormula), "Gradient", "Value")]
    [InlineData(typeof(IBuildDigest), "get_Digest")]
    [InlineData(typeof(ISensor), "Read")]
    [InlineData(typeof(IActuator), "Write")]
    [InlineData(typeof(IClock), "get_Milliseconds")]
    [InlineData(typeof(ILineSink), "get_HasRoom", "Write")]
    [InlineData(typeof(IPort), "Read", "Write")]
    public void AnInterfaceAsksNoMoreOfItsImplementers(Type contract, params string[] methods) =>
        Assert.Equal(
            methods.Order(),
            contract.GetInterfaces().Append(contract).SelectMany(type => type.GetMethods()).Select(method => method.Name).Order()
        );

    [Theory]
    [InlineData(typeof(FiniteDifferences), typeof(IObjective))]
    [InlineData(typeof(QuadraticModel), typeof(IObjective))]
    [InlineData(typeof(QuadraticModel), typeof(IObjectiveValue))]
    [InlineData(typeof(IStochasticObjective), typeof(IObjective))]
    [InlineData(typeof(SerialLink), typeof(ILineSink))]
    [InlineData(typeof(Esp32Clock), typeof(IClock))]
    public void ATypeKeepsItsInterface(Type type, Type contract) => Assert.Contains(contract, type.GetInterfaces());
}
