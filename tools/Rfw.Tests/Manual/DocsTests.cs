using System.Text.RegularExpressions;
using ReliableFW.Nano;

namespace Tests;

public partial class DocsTests
{
    private static readonly string[] Pages =
    [
        .. new[] { Checkout.PathOf("README.md"), Checkout.PathOf("hardware/bench-rig.md") }
            .Concat(Directory.GetFiles(Checkout.PathOf("docs"), "*.md", SearchOption.AllDirectories))
            .Select(Path.GetFullPath),
    ];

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
    public void EveryLinkLeadsToAFileAndItsHeading()
    {
        string[] targets = [.. Pages.SelectMany(LinksOf)];
        Assert.Contains(targets, target => target.Contains('#'));
        Assert.All(
            targets,
            target =>
            {
                string[] parts = target.Split('#');
                Assert.True(File.Exists(parts[0]), target);
                Assert.True(parts.Length == 1 || AnchorsOf(parts[0]).Contains(parts[1]), target);
            }
        );
    }

    [Fact]
    public void TheReadmeLinksToEveryPage() => Assert.Empty(Pages[1..].Except(LinksOf(Pages[0]).Select(link => link.Split('#')[0])));

    [Fact]
    public void EveryFaultAndEndingHasARowInTheRemedies()
    {
        string page = File.ReadAllText(Checkout.PathOf("docs/guides/remedies.md"));
        Assert.All(
            Rfw.Text.Words<Fault>().Union(Rfw.Text.Words<Status>()).Except(["none", "running"]),
            word => Assert.Matches($@"(?m)^\| `{word}` \| [^|]+ \| [^|]+ \|", page)
        );
    }

    [Fact]
    public void TheSafetyReviewNamesRealFilesAndEveryPartOfTheSafetyFolder()
    {
        string review = File.ReadAllText(Checkout.PathOf("docs/code.md")).Split("## What a safety review")[1].Split("\n## ")[0];
        string[] named =
        [
            .. from word in review.Split('`')
            where word.EndsWith('/') || word.EndsWith(".cs", StringComparison.Ordinal)
            select Path.GetFullPath(Checkout.PathOf(word.StartsWith("hardware/", StringComparison.Ordinal) ? word : $"ReliableFW.Nano/{word}")),
        ];
        Assert.All(named, path => Assert.True(Path.Exists(path), path));
        Assert.All(
            Directory.GetFiles(Checkout.PathOf("ReliableFW.Nano/Safety"), "*.cs", SearchOption.AllDirectories),
            file => Assert.Contains(named, path => Path.GetFullPath(file).StartsWith(path, StringComparison.Ordinal))
        );
    }

    // Each is a full path, with the anchor if there is one.
    private static IEnumerable<string> LinksOf(string page) =>
        from link in Link().Matches(Prose(page))
        let file = link.Groups[1].Value
        select Path.GetFullPath(file == "" ? page : file, Path.GetDirectoryName(page)) + link.Groups[2].Value;

    // As GitHub makes them.
    private static IEnumerable<string> AnchorsOf(string page) =>
        from heading in Heading().Matches(Prose(page))
        select Punctuation().Replace(heading.Groups[1].Value.Trim().ToLowerInvariant(), "").Replace(' ', '-');

    private static string Prose(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)(#[^)]*)?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\p{L}\p{Nd} _-]")]
    private static partial Regex Punctuation();

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
