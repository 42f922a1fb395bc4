using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using ForecastService.Api.Hosting;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Storage.Memory;

namespace ForecastService.Api.Replays;

/// <summary>A request's files of past forecasts, and the options of <c>forecast replay</c> from its query string.</summary>
/// <param name="Parts">The files as they came, by the form's fields.</param>
internal sealed partial record UploadedLog(InputFiles Files, OptionValues Values, IReadOnlyList<BodyPart> Parts)
{
    private const string ActualsField = "actuals";

    private ReadLimits Limits { get; init; } = ReadLimits.Bodies;

    /// <summary>For a report. Only a form gives its files' names.</summary>
    public string Title => Parts is [{ Name: "body" }] ? "A replay" : $"A replay of {string.Join(", ", Parts.Select(part => part.Name))}";

    /// <param name="options">Those that the route takes. Any other parameter is refused, before the body is read.</param>
    public static async Task<UploadedLog> ReadAsync(HttpContext http, IReadOnlyList<OptionInfo> options, CancellationToken cancellation)
    {
        OptionValues values = FromQuery(http.Request.Query, options);
        return Of(http, values, await http.ReadPartsAsync(cancellation));
    }

    public static UploadedLog Of(HttpContext http, OptionValues values, IReadOnlyList<BodyPart> parts)
    {
        InputException.ThrowIfAny([.. parts.Where(part => part.Name is "").Select(part => new Fault(
            part.Field, $"The form's field '{part.Field}' is no file.", "Put options in the query string."))]);

        var files = parts.ToLookup(part => part.Field is ActualsField or "actuals-file", part => (part.Name, part.Bytes));
        if (!files[false].Any(file => file.Bytes.Length > 0))
            throw new InputException("body", "The request holds no file.", "Send it as the body, or as a form's file.");

        return new UploadedLog(
            InputFiles.OfBytes([.. files[false]]) with { Actuals = files.Contains(true) ? InputFiles.OfBytes([.. files[true]]) : null },
            values,
            parts)
        {
            Limits = ReadLimits.ForBodiesOf(http.RequestServices.GetRequiredService<ServiceSettings>().BodyBytes),
        };
    }

    /// <summary>The same for the same files and options.</summary>
    public byte[] Fingerprint() => SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new
    {
        files = Parts.Select(part => new { part.Field, hash = SHA256.HashData(part.Bytes) }),
        options = Values.Given.OrderBy(option => option.Key, StringComparer.Ordinal),
    }));

    /// <summary>Holds the memory that reading the files needs for as long as that takes.</summary>
    public T Read<T>(Func<UploadedLog, T> read)
    {
        using MemoryBudget.Account? reading = MemoryBudget.Borrow(0);
        return read(this with { Files = Files.Within(RequestMemory.ForFiles(Limits, reading)) });
    }

    public static OptionValues FromQuery(IQueryCollection query, IReadOnlyList<OptionInfo> options)
    {
        Dictionary<string, string[]> given = [];
        List<Fault> faults = [];
        string idColumn = Bare($"id{QueryFields.ColumnSuffix}");
        foreach (var (name, texts) in query)
        {
            if (options.FirstOrDefault(option => Bare(option.Name) == Bare(name) || (option.Name == "id" && Bare(name) == idColumn)) is not { } known)
            {
                faults.Add(new Fault(name, $"This route has no parameter '{name}'.", Bare(name) == "ACTUALSFILE"
                    ? $"Send a form with the forecasts as 'file' and the actuals as '{ActualsField}'."
                    : $"Choose from {string.Join(", ", options.Select(option => option.Name))}."));
                continue;
            }

            IEnumerable<string> read = texts.Select(text => known.Value == "TIME" ? LostPlus().Replace(text ?? "", "+") : text ?? "");
            given[known.Name] = [.. given.GetValueOrDefault(known.Name, []), .. read];
        }

        InputException.ThrowIfAny(faults);
        return new OptionValues(given);

        // The API's other names are in camel case, so dayFirst serves as well as day-first.
        static string Bare(string name) => name.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant();
    }

    /// <summary>The plus of an offset arrives as a space unless the caller escaped it.</summary>
    [GeneratedRegex(@"(?<=:\d\d(\.\d+)?) (?=\d\d(:?\d\d)?\z)")]
    private static partial Regex LostPlus();
}
