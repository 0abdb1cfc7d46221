using System.Text.RegularExpressions;
using ReliableFW.Nano;

namespace Tests;

public partial class DocsTests
{
    [Fact]
    public void TheApiExampleRunsAndEndsJustInsideItsLimits()
    {
        string example = File.ReadAllText(Checkout.PathOf("docs/reference/api.md")).Split("```csharp")[1].Split("```")[0];
        string source = $$"""
            using ReliableFW.Nano;
            public class Example
            {
                private readonly System.Random _random = new(1);
                private float[] _x;
                public void MoveAndSettle(float[] position) => _x = (float[])position.Clone();
                public void Read(float[] y)
                {
                    y[0] = 25 + 0.7f * _x[0] - 0.2f * _x[1] + _random.NextSingle() - 0.5f;
                    y[1] = 0.6f + 0.05f * _x[1] + 0.004f * _x[0];
                }
                public static Optimizer Run() { var plant = new Example(); {{example}} return optimizer; }
            }
            """;
        var optimizer = (Optimizer)GenerateTests.Compile([source]).GetType("Example").GetMethod("Run").Invoke(null, null);
        Assert.Equal(Status.Converged, optimizer.Status);
        Assert.InRange(25 + (0.7 * optimizer.Position[0]) - (0.2 * optimizer.Position[1]), 69.5, 70);
    }

    [Fact]
    public void EveryLinkLeadsToAFile()
    {
        string[] pages =
        [
            Checkout.PathOf("README.md"),
            Checkout.PathOf("hardware/bench-rig.md"),
            .. Directory.GetFiles(Checkout.PathOf("docs"), "*.md", SearchOption.AllDirectories),
        ];
        string[] targets =
        [
            .. from page in pages
            from link in Link().Matches(File.ReadAllText(page))
            select Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value),
        ];
        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(File.Exists(target), target));
    }

    [GeneratedRegex(@"\]\(([^)#]+)")]
    private static partial Regex Link();
}
