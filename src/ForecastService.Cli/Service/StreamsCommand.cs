using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Client;
using ForecastService.Core.Faults;
using ForecastService.Core.Scoring;
using ForecastService.Storage.Databases;

namespace ForecastService.Cli.Service;

internal sealed class StreamsCommand : ServiceCommand
{
    private const int PageSize = 1000, ShownVariables = 50;

    private readonly Argument<string> id = new("ID") { Description = "The stream." };
    private readonly OptionSet changes = new(StreamPatchOptions.All);
    private readonly Option<string> search = new("--search") { Description = "Only the variables whose names hold this.", HelpName = "TEXT" };
    private readonly Option<int?> limit = new("--limit")
    {
        Description = $"Show this many variables, worst first. [default: {ShownVariables}, or 2000 with --json]",
        HelpName = "N",
    };

    public StreamsCommand(Terminal terminal)
        : base("streams", "Manage a running service's streams.\nExample: forecast streams list", terminal)
    {
        Add(new("list", "List the streams, with their conditions and gains.\nExample: forecast streams list"), ListAsync);
        Add(new("show", "Show a stream and its variables.\nExample: forecast streams show plant") { id, search, limit }, ShowAsync);
        var change = new Command(
            "change", "Change a stream's variables, totals, cap, limits, rivals or tolerance.\nExample: forecast streams change plant --cap 5%")
        {
            id,
        };
        changes.AddTo(change);
        Add(change, (parsed, cancellation) => PatchAsync(parsed, StreamPatchOptions.Read(changes.Values(parsed)), cancellation));
        Add(
            new("pause", "Serve the baseline, and go on learning.\nExample: forecast streams pause plant") { id },
            (parsed, cancellation) => PatchAsync(parsed, new StreamPatch { Paused = true }, cancellation));
        Add(
            new("resume", "Correct again after a pause.\nExample: forecast streams resume plant") { id },
            (parsed, cancellation) => PatchAsync(parsed, new StreamPatch { Paused = false }, cancellation));
        Add(new("delete", "Delete a stream for good. Its audit records stay.\nExample: forecast streams delete plant") { id }, DeleteAsync);
    }

    private static string State(StreamState stream) => stream.Paused
        ? "paused"
        : stream.Next is not null ? Wording.Count(stream.Settings.Variables!.Count, "variable")
        : $"{stream.Variables.Count(variable => variable.State == "open")} of {stream.Settings.Variables!.Count} open";

    private static IEnumerable<string> Verdict(StreamState stream)
    {
        static string Change(ForecastSummary own) => $"{(own.Gain < 0 ? "raised" : "lowered")} the total error by {Percent(Math.Abs(own.Gain))}";
        yield return stream.Summary is not { } summary
            ? "No forecast has met its actuals yet."
            : $"Over {Wording.Count(stream.Score!.Windows, "forecast")} it has {Change(summary)}" +
                (summary.Dominant is null ? "" : $"; the typical variable gained {Percent(summary.TypicalGain)}") +
                (summary.Wape is { } wape ? $". WAPE went from {Percent(wape.Baseline)} to {Percent(wape.Corrected)}" : "") +
                $", and {Percent(summary.WorseShare)} of the values got worse.";
        if (stream.Shadow is { } shadow)
            yield return $"Since the pause it would have {Change(shadow)}.";
    }

    private static string Caps(StreamOptions settings) => settings.Cap is null
        ? ""
        : $", by at most {string.Join(", ", settings.Cap.Take(5).Select(cap => cap.Key == "*" ? cap.Value : $"{cap.Value} for '{cap.Key}'"))}" +
            (settings.Cap.Count > 5 ? " and so on" : "");

    private string Id(ParseResult parsed)
    {
        Names.Require(id.Name, parsed.GetRequiredValue(id));
        return parsed.GetRequiredValue(id);
    }

    private async Task ListAsync(ParseResult parsed, CancellationToken cancellation)
    {
        List<StreamState> streams = [];
        await CallAsync(parsed, async client =>
        {
            StreamPage? page = null;
            do
            {
                page = await client.ListStreamsAsync(page?.Next, PageSize, cancellation);
                streams.AddRange(page.Streams);
            }
            while (page.Next is not null);
        });
        Show(parsed, new { streams }, () =>
        {
            if (streams.Count == 0)
                Terminal.Say("There is no stream. PUT /v1/streams/ID creates one.");
            else
                Terminal.WriteTable(
                    ["id", "model", "firewall", "conditions", "updated", "gain", "typical gain"], streams.Select(Row), textColumns: 5);
        });

        static string[] Row(StreamState stream) =>
            [stream.Id, stream.Settings.Model ?? "", State(stream), string.Join(", ", stream.Conditions.Select(condition => condition.Kind)),
                $"{stream.Updated:u}", Percent(stream.Summary?.Gain), Percent(stream.Summary?.TypicalGain ?? stream.Summary?.Gain)];
    }

    private async Task ShowAsync(ParseResult parsed, CancellationToken cancellation)
    {
        StreamState stream = await CallAsync(parsed, client => ReadAsync(client, parsed, cancellation));
        StreamOptions settings = stream.Settings;
        Show(parsed, stream, () =>
        {
            Terminal.Say($"'{stream.Id}' corrects {(settings.Model is null ? "your own forecasts" : $"model '{settings.Model}'")}{Caps(settings)}, " +
                $"{Wording.Count(settings.Horizon!.Value, "step")} of {settings.Frequency} ahead, " +
                $"within {Percent(settings.Tolerance)} of the baseline's {(settings.Quantiles is null ? Loss.Parse(settings.Loss!)?.Label : "pinball loss")}." +
                (stream.Paused ? " It is paused, and serves the baseline." : ""));
            foreach (string line in Verdict(stream))
                Terminal.Say(line);
            foreach (StreamCondition condition in stream.Conditions)
                Terminal.Say($"Condition '{condition.Kind}' since {condition.Since:u}: {condition.Problem} {condition.Remedy}");
            Terminal.WriteTable(
                ["variable", "firewall", "why", "gain in all", "free", "held"], stream.Variables.Select(Row), textColumns: 3);
            if (stream.Next is not null)
                Terminal.Say($"These are the worst {stream.Variables.Count} of {stream.VariableCount}. --search or --limit shows others.");
            Terminal.Say("The gain in all counts any history too, which was served unchanged. --json gives every setting.");
        });

        static string[] Row(StreamVariable variable) =>
        [
            variable.Name,
            variable.Retired ? "retired" : variable.State,
            variable.Reason,
            Percent(variable.BaselineLoss > 0 ? 1 - variable.Loss / variable.BaselineLoss : null),
            Terminal.Number(variable.Balance),
            Terminal.Number(variable.Held),
        ];
    }

    private async Task<StreamState> ReadAsync(ForecastClient client, ParseResult parsed, CancellationToken cancellation)
    {
        int? asked = parsed.GetValue(limit);
        int most = asked ?? (WantsJson(parsed) ? 2 * PageSize : ShownVariables);
        if (most < 1)
            throw new InputException("--limit", $"--limit is {most}.", "Give 1 or more.");

        var query = new VariableQuery
        {
            Search = parsed.GetValue(search),
            Order = asked is not null ? "worst" : null,
            Limit = asked is null && WantsJson(parsed) ? null : Math.Min(most, PageSize),
        };
        StreamState stream = await client.GetStreamAsync(Id(parsed), query, cancellation);
        while (stream.Next is not null && stream.Variables.Count < most)
        {
            query = query with { Cursor = stream.Next, Limit = Math.Min(most - stream.Variables.Count, PageSize) };
            StreamState page = await client.GetStreamAsync(Id(parsed), query, cancellation);
            stream = page with { Variables = [.. stream.Variables, .. page.Variables] };
        }

        return stream;
    }

    private async Task PatchAsync(ParseResult parsed, StreamPatch patch, CancellationToken cancellation)
    {
        StreamState stream = await CallAsync(parsed, client => client.PatchStreamAsync(Id(parsed), patch, cancellation));
        string doing = stream.Paused ? "is paused, and serves the baseline of" : "corrects";
        Show(parsed, stream, () => Terminal.Say($"'{stream.Id}' {doing} {Wording.List(stream.Settings.Variables!)}{Caps(stream.Settings)}."));
    }

    private async Task DeleteAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string deleted = Id(parsed);
        await CallAsync(parsed, client => client.DeleteStreamAsync(deleted, cancellation));
        Show(parsed, new { deleted }, () => Terminal.Say($"Stream '{deleted}' is deleted. Its audit records stay."));
    }
}
