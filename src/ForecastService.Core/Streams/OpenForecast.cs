namespace ForecastService.Core.Streams;

/// <summary>
/// A forecast whose actuals may still come, or be revised. It never changes once issued, so it is stored once,
/// apart from the stream's state. Whether a value is settled follows from the actuals that the stream remembers.
/// </summary>
public sealed class OpenForecast
{
    private long start;
    private long fingerprint;

    internal OpenForecast(long start, long fingerprint, decimal[] levels, IssuedValues[] variables) =>
        (this.start, this.fingerprint, Levels, Variables) = (start, fingerprint, levels, variables);

    /// <summary>The grid position of its first step, which is its key.</summary>
    public long Start => start;

    /// <summary>That of the model version that made it; 0 if none did.</summary>
    internal long Fingerprint => fingerprint;

    internal decimal[] Levels { get; private set; }

    internal IssuedValues[] Variables { get; }

    public byte[] ToBytes() => Archive.Save(Sync);

    internal static OpenForecast FromBytes(byte[] bytes, int variables)
    {
        var forecast = new OpenForecast(0, 0, [], [.. Enumerable.Range(0, variables).Select(_ => new IssuedValues())]);
        Archive.Restore(bytes, forecast.Sync);
        return forecast;
    }

    private void Sync(Archive archive)
    {
        archive.Sync(ref start);
        archive.Sync(ref fingerprint);
        Levels = [.. archive.Counted([.. Levels.SelectMany(decimal.GetBits)]).Chunk(4).Select(bits => new decimal(bits))];
        foreach (IssuedValues values in Variables)
            values.Sync(archive);
    }
}
