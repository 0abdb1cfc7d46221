using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Tests;

public class BrowserTests : Scratch
{
    private const int Phone = 360;

    // A headless window has a least width, so the page is laid out in a frame.
    private const string Measure = """
        <script>
        onload = () => {
            const page = frames[0].document, shown = e => e.getBoundingClientRect().width > 0;
            const charts = [...page.querySelectorAll('svg')].filter(shown);
            document.body.textContent = 'MEASURED' + JSON.stringify({
                overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
                charts: charts.length,
                scale: Math.min(...charts.map(svg => svg.getBoundingClientRect().width / svg.viewBox.baseVal.width)),
                alarm: page.querySelector('.alarm').getBoundingClientRect().top });
        };
        </script>
        """;

    private static readonly string[] Browsers = ["chromium", "chromium-browser", "google-chrome"];

    [SkippableFact]
    public async Task TheReportFitsAPhoneWithItsAlarmOnTop()
    {
        string browser = (
            from folder in Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            from name in Browsers
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);
        Skip.If(browser == null, "No chromium is on PATH, so the report's layout was not tested.");
        string plant = File.ReadAllText(Checkout.PathOf("tools/Rfw.Tests/Cases/power-vi.toml"))
            .Replace("power-vi", new string('W', 32));
        Rfw("simulate", Write("plant.toml", plant), "--hours", "1", "--report", In("r.html"));
        string report = System.Net.WebUtility.HtmlEncode(File.ReadAllText(In("r.html")));
        string frame = Write(
            "frame.html",
            $"<!DOCTYPE html><meta charset=utf-8><iframe width={Phone} height=700 srcdoc=\"{report}\"></iframe>{Measure}"
        );

        string[] arguments =
        [
            .. "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync".Split(
                ' '
            ),
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            $"--user-data-dir={In("profile")}",
            "--dump-dom",
            new Uri(frame).AbsoluteUri,
        ];
        using var process = Process.Start(
            new ProcessStartInfo(browser, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        using CancellationTokenRegistration stop = patience.Token.Register(() => process.Kill(entireProcessTree: true));
        string[] said = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Match found = Regex.Match(said[0], "MEASURED({.*})");
        Assert.True(found.Success, said[1]);

        JsonNode measured = JsonNode.Parse(found.Groups[1].Value);
        Assert.Equal(0, (int)measured["overflow"]);
        Assert.InRange((int)measured["charts"], 5, 20);
        Assert.InRange((double)measured["scale"], 0.8, 1);
        Assert.InRange((double)measured["alarm"], 0, 40);
    }
}
