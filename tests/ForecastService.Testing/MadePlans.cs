namespace ForecastService.Testing;

/// <summary>A generated planner's log: each month, a plan for the next three that is a fifth too high.</summary>
public static class MadePlans
{
    public static string[] Columns { get; } = ["--id", "sku", "--actual", "sold", "--forecast", "plan"];

    public static string Query => "id=sku&actual=sold&forecast=plan";

    public static string Month(int index) => new DateOnly(2020, 1, 1).AddMonths(index).ToString("O", null);

    /// <summary>
    /// The export of a month: the columns <c>sku,family,cutoff,month,plan,sold,fixed</c>, with no actual after the last cutoff. Product
    /// <c>p1</c> sells twice what <c>p0</c> does, and so on. Every first lead is marked as fixed.
    /// </summary>
    /// <param name="cycles">Their cutoffs, as months from the first.</param>
    /// <param name="has">Whether a product has a plan in a cycle.</param>
    public static string Log(int products, Range cycles, Func<int, int, bool> has = null) => string.Join('\n', (
        from cycle in Enumerable.Range(cycles.Start.Value, cycles.End.Value - cycles.Start.Value)
        from product in Enumerable.Range(0, products)
        where has?.Invoke(product, cycle) ?? true
        from lead in Enumerable.Range(1, 3)
        let sold = cycle + lead < cycles.End.Value ? Sold(product, cycle + lead) : (double?)null
        select FormattableString.Invariant(
            $"p{product},{(product % 2 == 0 ? "even" : "odd")},{Month(cycle)},{Month(cycle + lead)},{120 * (product + 1)},{sold},{lead == 1}"))
        .Prepend("sku,family,cutoff,month,plan,sold,fixed")) + '\n';

    /// <summary>The columns <c>sku,month,p10,p50,p90,sold</c>, whose quantiles are too high and too close together.</summary>
    public static string Quantiles(int products, int months) => "sku,month,p10,p50,p90,sold\n" + string.Concat(
        from month in Enumerable.Range(0, months)
        from size in Enumerable.Range(1, products)
        select FormattableString.Invariant($"s{size},{Month(month)},{104 * size},{106 * size},{108 * size},{Sold(size - 1, month)}\n"));

    public static double Sold(int product, int month) =>
        Math.Round((product + 1) * (100 + 4 * new Random(7919 * product + 104_729 * month * month).Gauss()), 1);
}
