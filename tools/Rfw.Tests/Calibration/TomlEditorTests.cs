using Rfw.Calibration;

namespace Tests;

public class TomlEditorTests
{
    [Theory]
    [InlineData("[t] # a\n  k   =  1  # b\n", "[t] # a\n  k   =  2  # b\n")]
    [InlineData("['t']\n\"k\"=1", "['t']\n\"k\"=2")]
    [InlineData("[t]\n  j = 0 # a\n# k = 1\n\n[u]\nk = 1\n", "[t]\n  j = 0 # a\n  k = 2\n# k = 1\n\n[u]\nk = 1\n")]
    [InlineData("[t] # a\r\n[u]\r\n", "[t] # a\r\nk = 2\r\n[u]\r\n")]
    [InlineData("[t]\nj = '''\nk = 1\n'''", "[t]\nj = '''\nk = 1\n'''\nk = 2")]
    [InlineData("t = { k = 1 } # a\n", "t = { k = 2 } # a\n")]
    [InlineData("t = { j = 0 }\n", "t = { j = 0, k = 2 }\n")]
    [InlineData("t = {}\n", "t = { k = 2 }\n")]
    [InlineData("t.k = 1\n", "t.k = 2\n")]
    [InlineData("t . j = 0\n[u]\n", "t . j = 0\nt.k = 2\n[u]\n")]
    [InlineData("k = 1 # 🌡", "k = 1 # 🌡\n\n[t]\nk = 2\n")]
    [InlineData("[t]\nj = [\n  1, # a\n  0,\n]\n", "[t]\nj = [\n  1, # a\n  0,\n]\nk = 2\n")]
    [InlineData("[t]\nj = { k = 1 }\n", "[t]\nj = { k = 1 }\nk = 2\n")]
    public void AKeyIsSetHoweverItsTableIsSpelt(string before, string after) =>
        Assert.Equal(after, new TomlEditor(before).Set("t", 0, "k", "2"));

    [Theory]
    [InlineData("[[t]]\nk = 1\n[u]\n[[t]]\nk = [[0, 1]] # a\n", "[[t]]\nk = 1\n[u]\n[[t]]\nk = [[1, 2], [3, 4]] # a\n")]
    [InlineData("t = [{ k = 1 }, { k = 1 }]", "t = [{ k = 1 }, { k = [[1, 2], [3, 4]] }]")]
    [InlineData(
        "[[t]]\n[[t]]\nk = [\n\t[0, 1], # ice\n\t[5, 6]\n] # a\n",
        "[[t]]\n[[t]]\nk = [\n\t# ice\n\t[1, 2],\n\t[3, 4],\n] # a\n"
    )]
    public void OneOfAListOfTablesTakesAListOfPairs(string before, string after) =>
        Assert.Equal(after, new TomlEditor(before).Set("t", 1, "k", "[[1, 2], [3, 4]]"));
}
