using System.Globalization;
using System.Text.RegularExpressions;
using Rfw.Commands;

namespace Tests;

/// <summary>A test that runs rfw calibrate on a virtual board, with answers as a user would type them.</summary>
public abstract class Calibrating : Scratch
{
    /// <summary>The starter, whose temperature has a noise of 0.3 and whose plant lags by 0.2 s.</summary>
    protected string Starter(string name = "plant.toml")
    {
        Succeeds("new", In(name));
        return In(name);
    }

    protected static (int Code, string Output, string Error) Calibrate(TextReader answers, params string[] args)
    {
        CalibrateCommand.Answers.Value = answers;
        return Rfw(["calibrate", .. args, "--speed", "1000"]);
    }

    protected static (int Code, string Output, string Error) Calibrate(string answers, params string[] args) =>
        Calibrate(new StringReader(answers), args);

    /// <summary>Each value that some output gives a key.</summary>
    protected static double[] Values(string output, string key) =>
        [
            .. Regex
                .Matches(output, $@"(?m)^{key} = (\S+)")
                .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];
}
