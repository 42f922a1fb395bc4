using ForecastService.Api.Forecasts;
using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Streams;

/// <summary>Creates, changes, deletes and describes streams.</summary>
internal sealed class StreamCatalog(
    StreamStore store,
    StreamUpdates updates,
    ConditionStore conditions,
    LiveModels models,
    ModelRegistry registry,
    MemoryBudget memory,
    ServiceSettings limits)
{
    /// <param name="faults">Those that were found in reading the body.</param>
    public async Task<(StreamReply Stream, bool IsNew)> PutAsync(
        string id, StreamBody body, IReadOnlyList<Fault> faults, Caller? caller, CancellationToken cancellation)
    {
        if (body.Model is not null)
            caller?.RequireInScope("model", body.Model);
        using LoadedModel? model = body.Model is null ? null : await models.AcquireAsync(body.Model, version: null, cancellation);
        ModelSpec? spec = model?.Forecaster.Spec;
        StreamSettings settings = body.Resolve(spec);
        InputException.ThrowIfAny(
            [.. faults, .. Check(id, body, settings, spec).Where(fault => faults.All(form => form.Field != fault.Field))]);

        memory.RequireRoom(StreamMemory.ForCall(settings));
        bool isNew = await store.CreateAsync(id, body.Model, StoredJson.Write(body), settings, caller?.Id, cancellation);
        return (await GetAsync(id, cancellation), isNew);
    }

    public async Task<StreamReply> PatchAsync(string id, PatchBody body, string? actor, CancellationToken cancellation)
    {
        if (body == new PatchBody())
        {
            throw new InputException("body", "The request changes nothing.",
                "Give 'add', 'retire', 'relearn', 'paused', 'cap', 'min', 'max', 'rivals', 'tolerance' or 'totals'; {} lifts a cap or a limit.");
        }

        await ChangeAsync(id, body.ToChange(), actor, cancellation);
        StreamReply stream = await GetAsync(id, cancellation);
        if (body.Retire is null || stream.Conditions.All(condition => condition.Kind != ConditionKinds.Stranded))
            return stream;

        // It may have retired the variables that its model no longer has.
        using LoadedModel model = await models.AcquireAsync(stream.Settings.Model!, version: null, cancellation);
        await registry.FindStrandedAsync(model, cancellation);
        return await GetAsync(id, cancellation);
    }

    public Task ChangeAsync(string id, StreamChange change, string? actor, CancellationToken cancellation) =>
        updates.ChangeAsync(id, change, settings =>
        {
            InputException.ThrowIfAny([.. CheckLimits(settings.Live(), "add")]);
            memory.RequireRoom(StreamMemory.ForCall(settings));
        }, actor, cancellation);

    public async Task DeleteAsync(string id, string? actor, CancellationToken cancellation)
    {
        await store.DeleteAsync(id, actor, cancellation);
        updates.Forget(id);
    }

    public async Task<StreamReply> GetAsync(string id, CancellationToken cancellation, VariablePage? page = null) =>
        (await DescribeAsync([await store.GetAsync(id, cancellation)], page ?? new(), cancellation))[0];

    public async Task<StreamList> ListAsync(Scope scope, string? cursor, int limit, CancellationToken cancellation)
    {
        var (streams, hasMore) = await store.ListAsync(scope, cursor, limit, cancellation);
        return new StreamList(await DescribeAsync(streams, new(), cancellation), hasMore ? streams[^1].Id : null);
    }

    private async Task<StreamReply[]> DescribeAsync(List<StreamInfo> streams, VariablePage page, CancellationToken cancellation)
    {
        Condition[][] found = await conditions.OfAsync(streams, cancellation);
        return [.. streams.Zip(found, (stream, own) => StreamReply.Of(stream, page) with { Conditions = own })];
    }

    private IEnumerable<Fault> CheckLimits(StreamSettings settings, string field)
    {
        if (settings.Variables.Count > limits.Variables)
            yield return ForecastInput.TooManyVariables(field, limits.Variables);
        if (settings.Variables.Concat(settings.Rivals).Concat(settings.Known).Any(name => name.Length > ModelRegistry.LongestName))
            yield return new Fault(field, $"A name has more than {ModelRegistry.LongestName} characters.", "Shorten it.");
    }

    private IEnumerable<Fault> Check(string id, StreamBody body, StreamSettings settings, ModelSpec? model)
    {
        if (!Names.IsValid(id))
            yield return Names.Refusal("id", id);
        if (body.Loss is not null && Loss.Parse(body.Loss) is null)
            yield return new Fault("loss", $"'{body.Loss}' is no loss.", $"Choose {Loss.Choices}.");
        foreach (Fault fault in CheckLimits(settings, "variables"))
            yield return fault;
        (string, object?)[] needed = [("variables", body.Variables), ("horizon", body.Horizon), ("frequency", body.Frequency)];
        foreach (var (field, value) in needed)
        {
            if (model is null && value is null)
                yield return new Fault(
                    field, $"'{field}' is missing.", "Give 'variables', 'horizon' and 'frequency', or a 'model' that has them.");
        }

        if (model is not null && body.Timezone is not null)
            yield return new Fault("timezone", "A stream on a model keeps the model's clock.", "Leave it out, or train with --timezone.");

        if (model is { IsPanel: true })
        {
            yield return new Fault(
                "model",
                "A stream cannot run on a panel model.",
                "Leave out 'model', and post the model's forecasts as 'baseline'.");
        }
        else if (model is not null && !settings.Suits(model))
        {
            yield return new Fault(
                "model",
                $"The model forecasts {Wording.List(model.TargetNames())} for {Wording.Count(model.Horizon, "step")} " +
                    $"of {model.Grid.Frequency}, with a delay of {model.Delay}.",
                "Leave out 'variables', 'horizon', 'frequency' and 'delay', or make them agree.");
        }

        foreach (Fault fault in settings.Check())
            yield return fault;
    }
}
