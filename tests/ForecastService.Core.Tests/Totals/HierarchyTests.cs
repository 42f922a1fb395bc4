using ForecastService.Core.Faults;
using ForecastService.Core.Totals;

namespace ForecastService.Core.Tests.Totals;

public class HierarchyTests
{
    [Fact]
    public void Totals_come_after_their_parts_and_expand_to_their_leaves()
    {
        Hierarchy tree = Of("all=west,c;west=a,b;red=a,c");

        Assert.Equal(["west", "red", "all"], tree.Order);
        Assert.Equal(["a", "b", "c"], tree.LeavesOf("all"));
        Assert.Equal(["a", "c"], tree.LeavesOf("red"));
        Assert.Equal(["west"], Hierarchy.Within(tree.Parts, new HashSet<string> { "a", "b" }).Keys);
    }

    [Theory]
    [InlineData("top=x;x=a,y;y=z;z=x", "'x' is a part of itself, through 'y', 'z'")]
    [InlineData("a=a,b", "'a' is a part of itself.")]
    [InlineData("x=a,d", "'d', a part of 'x', is no variable")]
    [InlineData("x=a,a", "'a' is counted twice in 'x'")]
    [InlineData("x=a,b;y=b,c;top=x,y", "'b' is counted twice in 'top'")]
    [InlineData("x=", "'x' has no parts")]
    public void What_cannot_add_up_is_refused_by_name(string totals, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Of(totals)).Message);

    [Fact]
    public void A_tree_may_have_any_depth() => Assert.Equal(
        ["a"], Of(string.Join(';', Enumerable.Range(0, 50_000).Select(level => $"t{level}=t{level + 1}")) + ";t50000=a").LeavesOf("t0"));

    private static Hierarchy Of(string totals) => Hierarchy.Of(
        totals.Split(';').Select(total => total.Split('=')).ToDictionary(
            total => total[0], IReadOnlyList<string> (total) => total[1].Split(',', StringSplitOptions.RemoveEmptyEntries)),
        ["a", "b", "c"],
        "totals");
}
