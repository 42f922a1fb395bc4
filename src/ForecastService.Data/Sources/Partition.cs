namespace ForecastService.Data.Sources;

/// <summary>A column that a file leaves to the name of its folder, as <c>shop=north/part-0.parquet</c> does.</summary>
internal readonly record struct Partition(string Column, string Value)
{
    private const string NoValue = "__HIVE_DEFAULT_PARTITION__";

    public static Partition[] In(string path) =>
    [
        .. path.Split('/', Path.DirectorySeparatorChar).SkipLast(1).Select(folder => folder.Split('=', 2))
            .Where(parts => parts is [[_, ..], _])
            .Select(parts => new Partition(Uri.UnescapeDataString(parts[0]), parts[1] == NoValue ? "" : Uri.UnescapeDataString(parts[1])))
            .Reverse().DistinctBy(partition => partition.Column).Reverse(),
    ];

    public override string ToString() => $"{Uri.EscapeDataString(Column)}={Uri.EscapeDataString(Value)}";
}
