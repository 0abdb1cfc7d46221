namespace Tests;

public class MotionCheckTests : MotionScratch
{
    [Theory]
    [InlineData("response_ms = 13816\nsimulate_lag_ms = 6000", 0, "ok: sensor 'temperature' has a response time of 13.8 s and")]
    [InlineData("response_ms = 13000\nsimulate_lag_ms = 6000", 1, "type: response_ms = 14000\n")]
    [InlineData("response_ms = 60000\nsimulate_lag_ms = 6000", 0, "safe but slow")]
    [InlineData("response_ms = 14000", 0, "unchecked: sensor 'temperature' has no simulate_lag_ms")]
    [InlineData("simulate_lag_ms = 6000", 0, "advice: sensor 'temperature' has a response time of 13.8 s and declares none")]
    [InlineData("simulate_lag_ms = 60000", 0, "warning: sensor 'temperature' has a response time of 2.3 min and declares none")]
    [InlineData("simulate_lag_ms = 1e9", 0, "too slow to declare")]
    [InlineData("", 0, "advice: every move waits the settle_ms of 60 s")]
    // The response must have come within 10^(-1/2) at T/2: after 10 s and 1.151 lags, or 2.361 of two equal lags.
    [InlineData("simulate_lag_ms = 1000\nsimulate_dead_ms = 10000", 0, "has a response time of 22.3 s")]
    [InlineData("simulate_lag_ms = [1000, 1000]", 0, "has a response time of 4.73 s")]
    [InlineData("simulate_lag_ms = 0\nsimulate_dead_ms = 10000", 0, "has a response time of 20 s")]
    [InlineData(Overshoots, 1, "overshoots by 0.261 of a move and declares none")]
    [InlineData(Overshoots + "\nresponse_ms = 14000\novershoot = 0.25", 1, "type: overshoot = 0.27\n")]
    [InlineData("simulate_lag_ms = 6000\nsimulate_overshoot = { share = 0.5, lag_ms = 0 }", 1, "overshoots by 0.5 of a move")]
    [InlineData("simulate_step = 0.5", 1, "type: resolution = 0.5\n")]
    [InlineData("simulate_step = 0.1\nsimulate_noise = 0.1", 0, "its noise covers them")]
    [InlineData("simulate_noise = 0.2", 1, "type: noise = 0.2\n")]
    public void WhatIsDeclaredIsHeldAgainstWhatIsSimulated(string keys, int code, string words)
    {
        (int exit, string output, _) = Rfw("check", Heater(keys));
        Assert.Contains(words, output);
        Assert.Equal(code, exit);
    }

    [Theory]
    [InlineData(Overshoots + "\nsimulate_dead_ms = 3000\nsimulate_step = 0.3223")]
    [InlineData("simulate_lag_ms = [140000, 20000, 3000]")]
    public void TheLinesToTypeLeaveNothingToSay(string keys)
    {
        IEnumerable<string> lines = Rfw("check", Heater(keys)).Output.Split("type: ").Skip(1).Select(rest => rest.Split('\n')[0]);
        string output = Succeeds("check", Heater($"{keys}\n{string.Join('\n', lines)}"));
        Assert.All(output.Split('\n')[..^2], line => Assert.StartsWith("ok: ", line));
        Assert.Contains("has a response time of", output);
    }

    [Fact]
    public void AQuickPlantGetsNoAdvice() => Assert.DoesNotContain("response", Succeeds("check", Heater("", settle: 1000)));

    [Theory]
    [InlineData("resolution = 40", "at the start it is within a step of temperature max 70")]
    [InlineData("resolution = 30\nmin = 20", "its limits are within two steps of each other")]
    public void AStepTooCoarseToUseIsRefusedOnce(string keys, string cause)
    {
        (int code, string output, _) = Rfw("check", Heater(keys));
        Assert.Matches($"problem: a run would be refused: .*{cause}.*Use a sensor with finer steps", output);
        Assert.Contains("1 problem", output);
        Assert.Equal(1, code);
        Assert.Equal(1, Rfw("simulate", Heater(keys)).Code);
    }
}
