using System.CommandLine;
using ForecastService.Cli.Models;
using ForecastService.Cli.Service;
using ForecastService.Cli.Shell;
using ForecastService.Client;
using ForecastService.Core.Faults;
using ForecastService.Core.Streams;
using ForecastService.Data;
using ForecastService.Data.KnownAhead;
using ForecastService.Data.Options;
using ForecastService.Storage.Databases;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Streams;

internal sealed class BackfillCommand : Command
{
    private const int MostStates = 8;

    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<string> stream = new("--stream")
    {
        Description = "The stream. It is created if need be.",
        HelpName = "ID",
        Required = true,
    };
    private readonly ServerOption server = new();
    private readonly Option<string> model = new("--model") { Description = "Create it on this model of the service's.", HelpName = "NAME" };
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly LogArguments log = new([ReplayOptions.CreditOption, .. ReplayOptions.All]);

    public BackfillCommand(Terminal terminal)
        : base(
            "backfill",
            "Start a service's stream warm, from your past forecasts.\n" +
            "Example: forecast backfill log.csv --stream plant --actual demand --forecast dayahead")
    {
        Add(files);
        foreach (Option option in (Option[])[stream, server, model, json])
            Add(option);

        log.AddTo(this);
        SetAction((parsed, cancellation) => RunAsync(parsed, terminal, cancellation));
    }

    /// <summary>A stream that suits the files. With a model, that has the settings which the options leave out.</summary>
    private static StreamOptions SettingsFor(InputFiles input, ReplayOptions options, string? model)
    {
        StreamSettings? read = model is null ? ReplayPlan.Read(input, options, null).Settings : null;
        var limits = read?.Limits ?? options.Known.Limits(variables: null, [], earlier: null);
        return new StreamOptions
        {
            Model = model,
            Variables = read?.Variables,
            Horizon = read?.Horizon,
            Frequency = read?.Frequency,
            Delay = read?.Delay,
            Timezone = read?.TimeZone,
            Season = options.Season,
            Tolerance = options.Tolerance,
            Loss = options.Loss?.Name,
            Rivals = (read?.Rivals ?? [.. options.Log.Pairs.SelectMany(pair => pair.Rivals).Distinct()]) is [_, ..] rivals ? rivals : null,
            Known = (read?.Known ?? options.Known.Inputs) is [_, ..] known ? known : null,
            Holidays = options.Known.Holidays,
            Min = limits?.Min is { Count: > 0 } min ? min : null,
            Max = limits?.Max is { Count: > 0 } max ? max : null,
            AddNew = options.AddNew,
            Cap = (read?.Cap ?? options.Caps(variables: null))?.ToDictionary(cap => cap.Key, cap => cap.Value.ToString()),
            Quantiles = read?.Quantiles is [_, ..] quantiles ? quantiles : null,
            Totals = read?.Totals,
        };
    }

    private async Task RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string id = parsed.GetRequiredValue(stream);
        Names.Require(stream.Name, id);

        HistoryReply reply;
        using (var progress = new ProgressLine(terminal))
            reply = await server.CallAsync(parsed, client => SendAsync(parsed, client, progress, cancellation));

        terminal.Warn(reply.Warnings);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(reply);
            return;
        }

        terminal.Say($"'{id}' has learnt from {Wording.Count(reply.Forecasts, "forecast")}, from {reply.From} to {reply.To}.");
        foreach (string finding in reply.Findings)
            terminal.Say(finding);
        var states = reply.Variables.GroupBy(variable => variable.Reason, variable => variable.Name).ToList();
        foreach (var alike in states.OrderByDescending(alike => alike.Count()).Take(MostStates))
            terminal.Say($"{Wording.List([.. alike])}: {alike.Key}");
        if (states.Count > MostStates)
            terminal.Say($"'forecast streams show {id}' has the other variables.");

        terminal.Say($"To correct a file of new forecasts, give the same options to: forecast correct FILE --stream {id} --out F.csv");
        terminal.Say($"Next, post the forecast that starts at {reply.Next.Start}, with the actuals that have come since the file:");
        terminal.Say(NextRequest.AsCurl(parsed.GetRequiredValue(server), id, reply.Next));
    }

    private async Task<HistoryReply> SendAsync(
        ParseResult parsed, ForecastClient client, ProgressLine progress, CancellationToken cancellation)
    {
        string id = parsed.GetRequiredValue(stream);
        OptionValues values = log.Values(parsed);

        // Dates are too many for a query, so they go with the stream's settings alone.
        string? holidays = log.Known(parsed).Holidays is { } list ? HolidayList.WithoutFiles(list) : null;
        bool hasDates = holidays?.Any(char.IsAsciiDigit) == true;
        if (hasDates)
            values = new(new Dictionary<string, string[]>(values.Given) { ["holidays"] = [holidays!] });

        InputFiles input = log.Files(parsed, parsed.GetRequiredValue(files));
        var upload = new Upload(input, new(values.Given.Where(option => !(hasDates && option.Key == "holidays")).ToDictionary()));
        Task<HistoryReply> TeachAsync() =>
            upload.AwaitAsync(client.SendHistoryAsync(id, upload.Files, upload.Query, cancellation), progress, "learning");

        Task CreateAsync()
        {
            progress.Report(new($"Finding the settings for '{id}'"));
            return client.PutStreamAsync(id, SettingsFor(input, ReplayOptions.Read(values), parsed.GetValue(model)), cancellation);
        }

        // Creating is safe to repeat, and is what refuses an existing stream on another model, or with other dates.
        if (parsed.GetValue(model) is not null || hasDates)
            await CreateAsync();

        try
        {
            return await TeachAsync();
        }
        catch (ForecastServiceException absent) when (absent is { Status: 404, Faults: [{ Field: "id" }] })
        {
            await CreateAsync();
            return await TeachAsync();
        }
    }
}
