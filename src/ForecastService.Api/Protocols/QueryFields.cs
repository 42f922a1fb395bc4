using System.Globalization;
using ForecastService.Storage.Databases;

namespace ForecastService.Api.Protocols;

/// <summary>Reads the values of a query string and collects every fault. One that is absent or at fault reads as null.</summary>
internal sealed class QueryFields
{
    /// <summary>The option <c>id</c> is also <c>id-column</c>, as a stream's routes have an <c>id</c> of their own.</summary>
    public const string ColumnSuffix = "-column";

    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    private readonly List<Fault> faults = [];

    public static T Read<T>(Func<QueryFields, T> read)
    {
        var fields = new QueryFields();
        T value = read(fields);
        InputException.ThrowIfAny(fields.faults);
        return value;
    }

    public static int? Version(string? text) =>
        text is null ? null : Read(query => (int?)query.Whole("version", text, 1, int.MaxValue));

    /// <summary>Whether a request asks for the reasons of its forecasts.</summary>
    public static bool Reasons(string? text) => text is not null && Read(query => query.Truth("reasons", text)) == true;

    /// <summary>The plus of an offset arrives as a space unless the caller escaped it.</summary>
    public static string? TimeText(string? text) => string.IsNullOrEmpty(text) ? null : text.Replace(' ', '+');

    /// <summary>A time without an offset is UTC.</summary>
    public static DateTime? ParseTime(string? text) => ParseClock(text)?.UtcDateTime;

    /// <summary>The same in the offset that it was written with.</summary>
    public static DateTimeOffset? ParseClock(string? text) =>
        DateTimeOffset.TryParseExact(text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : null;

    /// <summary>The size of a page.</summary>
    public int Limit(string? text) => (int)(Whole("limit", text, 1, 1000) ?? 100);

    public long? Whole(string name, string? text, long least, long most)
    {
        if (long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value) && value >= least
            && value <= most)
            return value;
        Refuse(name, text, most >= int.MaxValue ? $"a whole number from {least}" : $"a whole number from {least} to {most}");
        return null;
    }

    public DateTime? Time(string name, string? text)
    {
        if (ParseTime(TimeText(text)) is { } time)
            return time;
        Refuse(name, text, "an ISO 8601 time, such as 2024-03-01T12:00:00Z");
        return null;
    }

    public string? Choice(string name, string? text, params IReadOnlyList<string> choices)
    {
        if (text is not null && choices.Contains(text))
            return text;
        Refuse(name, text, $"one of {Wording.List(choices)}");
        return null;
    }

    public bool? Truth(string name, string? text) => Choice(name, text?.ToLowerInvariant(), "true", "false") is { } word ? word == "true" : null;

    public string? Name(string name, string? text)
    {
        if (string.IsNullOrEmpty(text))
            return null;
        if (!Names.IsValid(text))
            faults.Add(Names.Refusal(name, text));
        return text;
    }

    public void Refuse(string name, string? text, string wanted)
    {
        if (!string.IsNullOrEmpty(text))
            faults.Add(new Fault(name, $"'{name}' is '{text}'.", $"Make it {wanted}."));
    }
}
