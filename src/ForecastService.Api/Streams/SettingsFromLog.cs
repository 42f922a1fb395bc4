using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Replays;
using ForecastService.Data.Options;
using ForecastService.UseCases.Replays;

namespace ForecastService.Api.Streams;

/// <summary>Finds the settings of a stream that suits a file of past forecasts, for a caller that cannot read the file itself.</summary>
internal sealed class SettingsFromLog(ReplaySlots slots, LiveModels models)
{
    public static IReadOnlyList<OptionInfo> Options { get; } =
        [.. ReplayOptions.All, new("model", OptionKind.Text, "NAME", "With a file: create the stream on this model.")];

    /// <summary>No log can be read without one of these, and settings in JSON need none.</summary>
    public static bool IsAskedFor(HttpRequest request) =>
        request.Query.ContainsKey("actual") || request.Query.ContainsKey("forecast") || request.Query.ContainsKey("model");

    public Task<StreamBody> ReadAsync(HttpContext http) => slots.RunAsync(async cancellation =>
    {
        UploadedLog log = await UploadedLog.ReadAsync(http, Options, cancellation);
        string? name = log.Values.Text("model");
        if (name is not null)
            http.Caller().RequireInScope("model", name);

        using LoadedModel? model = name is null ? null : await models.AcquireAsync(name, version: null, cancellation);
        ReplayPlan plan = await ReplaySlots.AsideAsync(
            () => slots.Admit(log.Read(own => ReplayPlan.Read(own.Files, ReplayOptions.Read(own.Values), model?.Forecaster))), cancellation);
        return StreamBody.Of(name, plan.Settings);
    }, http.RequestAborted);
}
