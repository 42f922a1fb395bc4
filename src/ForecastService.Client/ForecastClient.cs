namespace ForecastService.Client;

/// <summary>
/// The service over REST. One client serves any number of threads. Every failure is a <see cref="ForecastServiceException"/>.
/// </summary>
/// <param name="address">Such as <c>http://localhost:5080</c>.</param>
/// <param name="handler">Your own handler, which you keep; null for the client's.</param>
public sealed class ForecastClient(Uri address, ClientOptions? options = null, HttpMessageHandler? handler = null) : IDisposable
{
    private readonly RestChannel channel = new(address, options ?? new ClientOptions(), handler);

    /// <param name="version">Null for the live one.</param>
    public Task<ForecastReply> ForecastAsync(
        string model, Window window, int? version = null, CancellationToken cancellation = default) =>
        ForecastAsync(model, window, version, reasons: false, cancellation);

    /// <param name="reasons">Whether the reply is to say why each value was changed.</param>
    public Task<ForecastReply> ForecastAsync(
        string model, Window window, int? version, bool reasons, CancellationToken cancellation = default)
    {
        string path = $"{Model(model)}/forecast{Query(("version", version), ("reasons", reasons ? "true" : null))}";
        return channel.SendAsync<ForecastReply>(HttpMethod.Post, path, window, isRepeatable: false, cancellation);
    }

    public Task<Explanation> ExplainAsync(
        string model, Window window, int? version = null, CancellationToken cancellation = default) =>
        RepeatableAsync<Explanation>(HttpMethod.Post, $"{Model(model)}/explain{Pin(version)}", window, cancellation);

    public async Task<IReadOnlyList<ModelEntry>> ListModelsAsync(CancellationToken cancellation = default) =>
        (await RepeatableAsync<ModelsBody>(HttpMethod.Get, "models", null, cancellation).ConfigureAwait(false)).Models;

    public Task<ModelInfo> GetModelAsync(string model, int? version = null, CancellationToken cancellation = default) =>
        RepeatableAsync<ModelInfo>(HttpMethod.Get, Model(model) + Pin(version), null, cancellation);

    /// <summary>The same bundle twice is one version. A model's first version goes live; later ones wait.</summary>
    public Task<UploadReply> UploadAsync(string model, byte[] bundle, CancellationToken cancellation = default) =>
        RepeatableAsync<UploadReply>(HttpMethod.Post, $"{Model(model)}/versions", bundle, cancellation);

    /// <summary>Promotes a version, or rolls back to one.</summary>
    public Task<LiveReply> SetLiveAsync(string model, int version, CancellationToken cancellation = default) =>
        RepeatableAsync<LiveReply>(HttpMethod.Put, $"{Model(model)}/live", new { version }, cancellation);

    /// <summary>Deletes a model with all its versions. It is refused while a stream uses the model.</summary>
    public Task DeleteModelAsync(string model, CancellationToken cancellation = default) => DeleteAsync(Model(model), cancellation);

    /// <summary>Deletes a version. It is refused while that is live beside others; the only one takes the model with it.</summary>
    public Task DeleteVersionAsync(string model, int version, CancellationToken cancellation = default) =>
        DeleteAsync(FormattableString.Invariant($"{Model(model)}/versions/{version}"), cancellation);

    public Task<StreamState> PutStreamAsync(string stream, StreamOptions settings, CancellationToken cancellation = default) =>
        RepeatableAsync<StreamState>(HttpMethod.Put, Stream(stream), settings, cancellation);

    public Task<StreamState> GetStreamAsync(string stream, CancellationToken cancellation = default) =>
        RepeatableAsync<StreamState>(HttpMethod.Get, Stream(stream), null, cancellation);

    /// <summary>A stream with a page of its variables.</summary>
    public Task<StreamState> GetStreamAsync(string stream, VariableQuery page, CancellationToken cancellation = default)
    {
        string query = Query(("search", page.Search), ("order", page.Order), ("cursor", page.Cursor), ("limit", page.Limit));
        return RepeatableAsync<StreamState>(HttpMethod.Get, Stream(stream) + query, null, cancellation);
    }

    /// <summary>A page of streams, in the order of their ids.</summary>
    /// <param name="cursor">The <see cref="StreamPage.Next"/> of the page before.</param>
    public Task<StreamPage> ListStreamsAsync(string? cursor = null, int limit = 100, CancellationToken cancellation = default) =>
        RepeatableAsync<StreamPage>(HttpMethod.Get, $"streams{Query(("limit", limit), ("cursor", cursor))}", null, cancellation);

    /// <summary>Changes a stream's variables, totals, cap, limits, rivals or tolerance, or pauses it.</summary>
    public Task<StreamState> PatchStreamAsync(string stream, StreamPatch patch, CancellationToken cancellation = default) =>
        channel.SendAsync<StreamState>(HttpMethod.Patch, Stream(stream), patch, patch.Relearn is null or [], cancellation);

    /// <summary>Deletes a stream and frees its id. Its audit records stay.</summary>
    public Task DeleteStreamAsync(string stream, CancellationToken cancellation = default) => DeleteAsync(Stream(stream), cancellation);

    /// <summary>Teaches a stream that has served nothing from past forecasts. It is all or nothing.</summary>
    /// <param name="options">Those of <c>forecast replay</c>, without their hyphens, and <c>credit</c>.</param>
    public Task<HistoryReply> SendHistoryAsync(
        string stream, IReadOnlyList<HistoryFile> files, IEnumerable<(string Name, string Value)> options,
        CancellationToken cancellation = default) =>
        RepeatableAsync<HistoryReply>(HttpMethod.Post, $"{Stream(stream)}/history{Options(options)}", files, cancellation);

    /// <summary>Settles a stream's earlier forecasts by a table's actuals, and corrects its new forecasts.</summary>
    /// <param name="options">Those of <c>forecast correct</c>, without their hyphens.</param>
    /// <param name="mediaType">That of the table to get back.</param>
    public Task<CorrectedTable> CorrectAsync(
        string stream, IReadOnlyList<HistoryFile> files, IEnumerable<(string Name, string Value)> options, string mediaType = "text/csv",
        CancellationToken cancellation = default) =>
        channel.SendAsync<CorrectedTable>(
            HttpMethod.Post, $"{Stream(stream)}/forecasts{Options(options)}", files, isRepeatable: true, mediaType, cancellation);

    /// <summary>Reports a table's actuals.</summary>
    /// <param name="options">Those that say how it is written, and <c>actual</c>.</param>
    public Task<ActualsReply> SendActualsAsync(
        string stream, IReadOnlyList<HistoryFile> files, IEnumerable<(string Name, string Value)> options,
        CancellationToken cancellation = default) =>
        RepeatableAsync<ActualsReply>(HttpMethod.Post, $"{Stream(stream)}/actuals{Options(options)}", files, cancellation);

    /// <summary>Settles a stream's earlier forecasts by the window, and makes the next.</summary>
    public Task<ForecastReply> IssueAsync(string stream, Window window, CancellationToken cancellation = default) =>
        IssueAsync(stream, window, reasons: false, cancellation);

    /// <param name="reasons">Whether the reply is to say why each value was changed.</param>
    public Task<ForecastReply> IssueAsync(string stream, Window window, bool reasons, CancellationToken cancellation = default) =>
        RepeatableAsync<ForecastReply>(HttpMethod.Post, $"{Stream(stream)}/forecasts{(reasons ? "?reasons=true" : "")}", window, cancellation);

    /// <param name="end">The time of each variable's last value.</param>
    public Task<ActualsReply> ReportActualsAsync(
        string stream, IReadOnlyDictionary<string, double[]> series, string end, CancellationToken cancellation = default) =>
        RepeatableAsync<ActualsReply>(HttpMethod.Post, $"{Stream(stream)}/actuals", new { series, end }, cancellation);

    public Task<FeedbackReply> GiveFeedbackAsync(string stream, string text, CancellationToken cancellation = default) =>
        channel.SendAsync<FeedbackReply>(
            HttpMethod.Post, $"{Stream(stream)}/feedback", new { text }, isRepeatable: false, cancellation);

    public Task WithdrawFeedbackAsync(string stream, string id, CancellationToken cancellation = default) =>
        DeleteAsync($"{Stream(stream)}/feedback/{Uri.EscapeDataString(id)}", cancellation);

    /// <summary>Chooses and fits a model for the series in some files, and forecasts them. Nothing is stored.</summary>
    /// <param name="options">Those of <c>forecast ahead</c>, without their hyphens.</param>
    public Task<AheadReply> AheadAsync(
        IReadOnlyList<HistoryFile> files, IEnumerable<(string Name, string Value)> options, CancellationToken cancellation = default) =>
        RepeatableAsync<AheadReply>(HttpMethod.Post, $"ahead{Options(options)}", files, cancellation);

    /// <summary>Scores what a stream would have made of past forecasts. Nothing is stored.</summary>
    /// <param name="options">Those of <c>forecast replay</c>, without their hyphens.</param>
    public Task<ReplayReply> ReplayAsync(
        IReadOnlyList<HistoryFile> files, IEnumerable<(string Name, string Value)> options, CancellationToken cancellation = default) =>
        RepeatableAsync<ReplayReply>(HttpMethod.Post, $"replay{Options(options)}", files, cancellation);

    /// <summary>A page of the audit log.</summary>
    public Task<AuditEntries> ListAuditAsync(AuditSearch search, CancellationToken cancellation = default)
    {
        string query = Query(
            ("model", search.Model), ("stream", search.Stream), ("kind", search.Kinds is null ? null : string.Join(',', search.Kinds)),
            ("from", search.From?.ToString("O")), ("to", search.To?.ToString("O")), ("variable", search.Variable), ("for", search.For),
            ("reasons", search.Reasons ? "true" : null), ("order", search.OldestFirst ? "oldest" : null),
            ("cursor", search.Cursor), ("limit", search.Limit));
        return RepeatableAsync<AuditEntries>(HttpMethod.Get, $"audit{query}", null, cancellation);
    }

    /// <summary>One audit record, such as a forecast's by the id in its reply.</summary>
    public Task<AuditEntry> GetAuditRecordAsync(string id, bool reasons = false, CancellationToken cancellation = default) =>
        RepeatableAsync<AuditEntry>(
            HttpMethod.Get, $"audit/{Uri.EscapeDataString(id)}{Query(("reasons", reasons ? "true" : null))}", null, cancellation);

    /// <param name="roles">Any of <c>forecast</c>, <c>read</c> and <c>admin</c>.</param>
    public Task<ApiKey> CreateKeyAsync(string name, IReadOnlyList<string> roles, CancellationToken cancellation = default) =>
        CreateKeyAsync(name, roles, scope: null, expires: null, cancellation);

    /// <param name="scope">Patterns such as <c>plant-*</c>. The key then reaches only models and streams with such names.</param>
    /// <param name="expires">When it stops working. A time of no kind is UTC.</param>
    public Task<ApiKey> CreateKeyAsync(
        string name, IReadOnlyList<string> roles, IReadOnlyList<string>? scope,
        DateTime? expires, CancellationToken cancellation = default) =>
        channel.SendAsync<ApiKey>(HttpMethod.Post, "keys", new { name, roles, scope, expires }, isRepeatable: false, cancellation);

    public async Task<IReadOnlyList<ApiKey>> ListKeysAsync(CancellationToken cancellation = default) =>
        (await RepeatableAsync<KeysBody>(HttpMethod.Get, "keys", null, cancellation).ConfigureAwait(false)).Keys;

    public Task RevokeKeyAsync(string id, CancellationToken cancellation = default) =>
        RepeatableAsync<object>(HttpMethod.Delete, $"keys/{Uri.EscapeDataString(id)}", null, cancellation);

    public void Dispose() => channel.Dispose();

    private static string Model(string name) => $"models/{Uri.EscapeDataString(name)}";

    private static string Stream(string id) => $"streams/{Uri.EscapeDataString(id)}";

    private static string Options(IEnumerable<(string Name, string Value)> options) =>
        Query(options.Select(option => (option.Name, (object?)option.Value)));

    private static string Pin(int? version) => Query(("version", version));

    /// <summary>A query string of the values that are not null.</summary>
    private static string Query(params IEnumerable<(string Name, object? Value)> values) =>
        string.Concat(values.Where(each => each.Value is not null).Select((each, i) =>
            $"{(i == 0 ? '?' : '&')}{Uri.EscapeDataString(each.Name)}={Uri.EscapeDataString(FormattableString.Invariant($"{each.Value}"))}"));

    private Task<T> RepeatableAsync<T>(HttpMethod method, string path, object? body, CancellationToken cancellation) =>
        channel.SendAsync<T>(method, path, body, isRepeatable: true, cancellation);

    /// <summary>A repeat would find nothing, or delete what someone has made since.</summary>
    private Task<object> DeleteAsync(string path, CancellationToken cancellation) =>
        channel.SendAsync<object>(HttpMethod.Delete, path, null, isRepeatable: false, cancellation);

    private sealed record ModelsBody(IReadOnlyList<ModelEntry> Models);

    private sealed record KeysBody(IReadOnlyList<ApiKey> Keys);
}
