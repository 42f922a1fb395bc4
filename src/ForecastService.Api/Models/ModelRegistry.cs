using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Core.Firewall;
using ForecastService.Core.Models;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Models;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Models;

/// <summary>A bundle that has been validated and has made a forecast.</summary>
internal sealed record CheckedBundle(string Name, byte[] Bytes, VersionSummary Summary, IReadOnlyList<ThresholdRow> Thresholds);

/// <summary>Adds and deletes versions, and chooses the live one.</summary>
internal sealed class ModelRegistry(
    ModelStore store, LiveModels live, ModelCache cache, StreamStore streams, ConditionStore conditions, ServiceSettings settings)
{
    /// <summary>The most characters in a variable's name.</summary>
    public const int LongestName = 400;

    /// <summary>Checks them all before any is stored, and lists the faults of all.</summary>
    public IReadOnlyList<CheckedBundle> CheckAll(IEnumerable<NamedBundle> bundles)
    {
        List<Fault> faults = [];
        List<CheckedBundle> passed = [];
        foreach (NamedBundle bundle in bundles)
        {
            if (!Names.IsValid(bundle.Name))
                faults.Add(Names.Refusal("model", bundle.Name));
            try
            {
                passed.Add(Check(bundle));
            }
            catch (InputException fault)
            {
                faults.AddRange(fault.Faults);
            }
        }

        InputException.ThrowIfAny(faults);
        return passed;
    }

    public Task<VersionReply> UploadAsync(string name, byte[] bytes, string? actor, CancellationToken cancellation) =>
        RegisterAsync(CheckAll([new NamedBundle(name, bytes, "bundle")])[0], actor, cancellation);

    /// <summary>Registers a bundle and makes it live.</summary>
    public async Task<LiveReply> ServeAsync(CheckedBundle bundle, CancellationToken cancellation) =>
        await PromoteAsync(
            bundle.Name, (await RegisterAsync(bundle, actor: null, cancellation)).Version, actor: null, Scope.All, cancellation);

    public async Task<LiveReply> PromoteAsync(string name, int version, string? actor, Scope scope, CancellationToken cancellation)
    {
        using LoadedModel proven = await live.AcquireAsync(name, version, cancellation);
        await live.FollowAsync(await store.PromoteAsync(name, version, actor, cancellation), cancellation);
        string[] stranded = await FindStrandedAsync(proven, cancellation);
        string warning = $"Version {version} has other variables, horizon, frequency or delay than these streams, " +
            $"which get 409 until it is rolled back: {scope.Describe(stranded)}.";
        return new LiveReply(name, version, stranded.Length > 0 ? [warning] : []);
    }

    /// <summary>The streams that a model's live version does not suit, which is recorded as their condition.</summary>
    public async Task<string[]> FindStrandedAsync(LoadedModel model, CancellationToken cancellation)
    {
        string[] stranded = await StrandedByAsync(model, cancellation);
        await conditions.StrandAsync(model.Name, model.Version, stranded, cancellation);
        return stranded;
    }

    /// <summary>The model's streams that a version of it cannot serve.</summary>
    public async Task<string[]> StrandedByAsync(LoadedModel version, CancellationToken cancellation) =>
        [.. (await streams.OfModelAsync(version.Name, cancellation)).Where(s => !s.Value.Suits(version.Forecaster.Spec)).Select(s => s.Key)];

    /// <param name="version">Null for the whole model.</param>
    public async Task DeleteAsync(string name, int? version, Caller caller, CancellationToken cancellation)
    {
        await store.DeleteAsync(name, version, caller.Scope, caller.Id, cancellation);
        await live.RefreshAsync(cancellation);
    }

    private async Task<VersionReply> RegisterAsync(CheckedBundle bundle, string? actor, CancellationToken cancellation)
    {
        var (model, version, isNew) =
            await store.RegisterAsync(bundle.Name, bundle.Bytes, bundle.Summary, bundle.Thresholds, actor, cancellation);
        await live.FollowAsync(model, cancellation);
        return new VersionReply(model.Name, version, model.LiveVersion, isNew);
    }

    private CheckedBundle Check(NamedBundle named)
    {
        var (name, bytes, source) = named;
        if (bytes.Length > settings.BundleBytes)
            throw new InputException(
                source, $"'{source}' is larger than {settings.BundleBytes} bytes.", "Raise Limits:BundleBytes.");

        using MemoryBudget.Account? loading = MemoryBudget.Borrow(2 * RequestMemory.ForModel(bytes, settings.UnpackedBundleBytes));
        var bundle = Bundle.Read(bytes, source, settings.UnpackedBundleBytes);
        ModelSpec spec = bundle.Manifest.Model;
        if (spec.Variables.Count > settings.Variables)
            throw new InputException(
                source, $"'{source}' has more than {settings.Variables} variables.", "Raise Limits:Variables.");

        // PostgreSQL can store no NUL, and index only so many bytes.
        string[] variables = [.. spec.Variables.Select(variable => variable.Name)];
        if (variables.Concat(bundle.Thresholds.Proposers).Any(text => text.Length > LongestName || text.Contains('\0')))
            throw new InputException(
                source,
                $"A name in '{source}' has a NUL or more than {LongestName} characters.",
                "Rename the column and train again.");

        using (var forecaster = Forecaster.Load(bundle, cache.Device))
            forecaster.Forecast(forecaster.ExampleRequest());

        Report report = bundle.Report;
        var summary = new VersionSummary(
            variables,
            spec.Horizon,
            spec.Context,
            spec.Grid.Frequency,
            spec.Baseline,
            report.Verdict,
            report.Validation,
            report.Test);
        return new CheckedBundle(name, bytes, summary, [.. bundle.Thresholds.ToRows(spec)]);
    }
}
