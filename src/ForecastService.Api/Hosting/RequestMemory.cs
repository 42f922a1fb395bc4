using System.IO.Compression;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Models;
using ForecastService.Core.Streams;
using ForecastService.Data;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Streams;
using ForecastService.UseCases.Replays;

namespace ForecastService.Api.Hosting;

/// <summary>
/// What each kind of work needs in memory, claimed from the <see cref="MemoryBudget"/> before the work is done.
/// benchmarks/serving/memory.py holds these estimates to the largest requests.
/// </summary>
internal static class RequestMemory
{
    /// <summary>A forecast's value as a number, in its audit record and in a message; and as text in a buffer that doubles.</summary>
    public const int ValueBytes = 24, TextBytes = 60;

    /// <summary>A body up to this size needs too little to count.</summary>
    public const int SmallBytes = 32 << 10;

    /// <summary>The share of the heap's limit that is handed out. The rest is for the service itself, and for garbage.</summary>
    private const double HeapShare = 0.7;

    /// <summary>What a file comes to as it is read: for each byte while it is small, up to a most; for each byte; for each cell.</summary>
    private const long SmallFileFactor = 30, MostForSmallFile = 400L << 20, FileFactor = 6, CellBytes = 25;

    /// <summary>In a container, the runtime limits its heap to three quarters of the container's memory.</summary>
    public static MemoryBudget Budget(ServiceSettings settings) =>
        new(settings.MemoryBytes > 0 ? settings.MemoryBytes : (long)(HeapShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes));

    /// <summary>The numbers and names of a JSON body, which last as long as the request.</summary>
    public static void ClaimForJson(ReadOnlySpan<byte> json)
    {
        if (json.Length > SmallBytes)
            MemoryBudget.Claim(16L * json.Count((byte)',') + 100L * json.Count((byte)':') + 16L * json.Count((byte)'"'));
    }

    /// <summary>A JSON document's index, of 12 bytes a token in an array that doubles, and a fault for each field.</summary>
    public static long ForDocument(ReadOnlySpan<byte> json) => json.Length <= SmallBytes
        ? 0
        : 36L * (json.Count((byte)',') + 2L * (json.Count((byte)'[') + json.Count((byte)'{'))) + 250L * json.Count((byte)':');

    /// <summary>Limits that claim a file's memory as its true size shows: one that is packed or sparse holds many times its own.</summary>
    public static ReadLimits ForFiles(ReadLimits limits, MemoryBudget.Account? account) => account is null ? limits : limits with
    {
        Holding = (bytes, cells) => account.ClaimUpTo(
            Math.Max(Math.Min(MostForSmallFile, SmallFileFactor * bytes), Math.Max(FileFactor * bytes, CellBytes * cells))),
    };

    /// <summary>A file that has been read, and the stream that it is played through, with as many open forecasts as its own overlap.</summary>
    public static void ClaimForReplay(ReplayPlan plan)
    {
        StreamSettings settings = plan.Settings;
        long forecasts = plan.Replay.Windows.Count;

        // A forecast stays open for its own horizon, and for seven more in which its actuals may be revised.
        long open = Math.Min(forecasts, forecasts * 8 * settings.Horizon / Math.Max(1, plan.Rows.Length));
        long file = 16L * plan.Values * (1 + settings.Rivals.Count + settings.Known.Count)
            + 24L * plan.Replay.Series.Rows * settings.Variables.Count;
        MemoryBudget.Claim(file + StreamMemory.ForCall(settings) + 2 * open * StreamSize.Of(settings).Forecast);
    }

    /// <summary>A model's forecast: the window in its several forms, and the values that come of it.</summary>
    public static long ForForecast(ModelSpec model, ForecastRequest request, int bytesPerValue)
    {
        long copies = model.IsPanel ? request.Series.Count : 1;
        long values = (long)model.Targets * model.Horizon * (2 + 2 * Math.Min(request.Levels.Count, 10));
        return copies * (16L * model.Variables.Count * model.Context + values * bytesPerValue);
    }

    /// <summary>Audit records, unpacked and then written as text.</summary>
    public static void ClaimForAudit(IEnumerable<AuditRecord> records) =>
        MemoryBudget.Claim(records.Sum(record => 6L * record.Detail.Length + 80 * ForecastRecord.CountNumbers(record)));

    /// <summary>A loaded model: its bundle's content, and the graph again in the runtime. Loading it takes twice as much.</summary>
    public static long ForModel(byte[] bundle, long mostUnpacked)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(bundle), ZipArchiveMode.Read);
            double unpacked = zip.Entries.Sum(entry => (double)entry.Length);

            // One that is damaged or too large is for its reader to refuse.
            return unpacked > mostUnpacked ? 0 : 2 * (long)unpacked;
        }
        catch (Exception damage) when (damage is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            return 0;
        }
    }
}
