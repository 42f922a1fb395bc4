using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Inference.Bundles;
using ForecastService.Storage.Databases;

namespace ForecastService.Cli.Service;

internal sealed class PushCommand : Command
{
    /// <summary>A key on the command line would show in the process list and the shell's history.</summary>
    private const string KeyVariable = "FORECAST_KEY";

    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Option<string> name = new("--name") { Description = "The model's name. [default: the file name less the extension]", HelpName = "NAME" };
    private readonly Option<string> server = new("--server") { Description = "The service.", HelpName = "URL", DefaultValueFactory = _ => "http://localhost:5080" };
    private readonly Option<bool> live = new("--live") { Description = "Make the version live, even if it is not the first." };
    private readonly Option<bool> json = CommonOptions.Json();

    public PushCommand(Terminal terminal)
        : base("push", $"Register a new version with a running service, using the key in {KeyVariable}.\nExample: forecast push plant.forecast --name plant")
    {
        Add(model);
        Add(name);
        Add(server);
        Add(live);
        Add(json);
        SetAction((parsed, cancellation) => RunAsync(parsed, terminal, cancellation));
    }

    private static HttpClient Connect(string url)
    {
        if (!Uri.TryCreate(url.TrimEnd('/') + "/", UriKind.Absolute, out Uri? address) || address.Scheme is not ("http" or "https"))
            throw new InputException("--server", $"'{url}' is no HTTP address.", "Write it as http://HOST:PORT.");

        // A refusal then comes before the bundle is sent.
        var http = new HttpClient { BaseAddress = address, Timeout = TimeSpan.FromMinutes(10), DefaultRequestHeaders = { ExpectContinue = true } };
        if (Environment.GetEnvironmentVariable(KeyVariable)?.Trim() is { Length: > 0 } key)
            http.DefaultRequestHeaders.Authorization = new("Bearer", key);
        return http;
    }

    private static async Task<T> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        string? type = response.Content.Headers.ContentType?.MediaType;
        if (response.IsSuccessStatusCode && type == "application/json")
            return (await response.Content.ReadFromJsonAsync<T>(cancellation))!;
        if (type != "application/problem+json" || await response.Content.ReadFromJsonAsync<Refusal>(cancellation) is not { Faults: { } faults })
            throw new HttpRequestException($"The server answered {(int)response.StatusCode}, and not as a ForecastService would. Check --server.");
        if ((int)response.StatusCode is 429 or >= 500)
            throw new HttpRequestException(string.Join(' ', faults));
        throw new InputException([.. faults.Select(fault => fault.Field == "Authorization" ? fault with { Remedy = $"Put an admin key in {KeyVariable}." } : fault)]);
    }

    private async Task RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(model), modelName = parsed.GetValue(name) ?? Path.GetFileNameWithoutExtension(path);
        Names.Require(name.Name, modelName);
        byte[] bundle = Bundle.ReadFile(path);
        Bundle.Read(bundle, path);

        using HttpClient http = Connect(parsed.GetRequiredValue(server));
        var pushed = await ReadAsync<Pushed>(await http.PostAsync($"v1/models/{modelName}/versions", new ByteArrayContent(bundle), cancellation), cancellation);
        if (parsed.GetValue(live) && pushed.LiveVersion != pushed.Version)
        {
            await ReadAsync<JsonElement>(await http.PutAsJsonAsync($"v1/models/{modelName}/live", new { pushed.Version }, cancellation), cancellation);
            pushed = pushed with { LiveVersion = pushed.Version };
        }

        string state = pushed.LiveVersion == pushed.Version ? "It is live." : $"Version {pushed.LiveVersion} stays live; push again with --live to promote it.";
        if (parsed.GetValue(json))
            terminal.WriteJson(pushed);
        else
            terminal.Say($"The bundle {(pushed.Created ? "is now" : "was already")} version {pushed.Version} of '{pushed.Model}'. {state}");
    }

    private sealed record Pushed(string Model, int Version, int LiveVersion, bool Created);

    private sealed record Refusal(IReadOnlyList<Fault>? Faults);
}
