using System.Reflection;
using System.Text.Json;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Models;
using ForecastService.Core.Models;
using ForecastService.Storage.Models;
using ForecastService.V2;
using Tensor = ForecastService.V2.ModelMetadataResponse.Types.TensorMetadata;

namespace ForecastService.Api.Protocols.OpenInference;

/// <summary>The Open Inference Protocol in terms of its gRPC messages, to and from which REST translates.</summary>
internal sealed class TensorInference(LiveModels models, ModelForecasts forecasts, ModelStore store)
{
    public static ServerMetadataResponse Server() => new()
    {
        Name = "ForecastService",
        Version = typeof(TensorInference).Assembly
            .GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0],
        Extensions = { TritonConfig.Extension },
    };

    /// <summary>Returns if the version can be served, and says why not otherwise.</summary>
    public async Task RequireReadyAsync(string name, string version, CancellationToken cancellation) =>
        (await AcquireAsync(name, version, cancellation)).Dispose();

    public async Task<ModelMetadataResponse> DescribeAsync(string name, string version, CancellationToken cancellation)
    {
        using LoadedModel model = await AcquireAsync(name, version, cancellation);
        ModelSpec spec = model.Forecaster.Spec;
        Tensor[] outside =
        [
            Numbers(TensorNames.Baseline, spec.Targets, spec.Horizon),
            Numbers(TensorNames.PastBaseline, spec.Targets, -1),
            .. spec.Rivals.Select(rival => Numbers($"rivals.{rival}", spec.Targets, spec.Horizon)),
        ];
        string[] known = TensorNames.Rows(TensorNames.Future, spec);
        Tensor[] future = known.Length > 0 ? [Numbers(TensorNames.Future, known.Length, spec.Horizon)] : [];
        return new ModelMetadataResponse
        {
            Name = name,
            Versions = { (await store.VersionsAsync(name, cancellation))[name].Select(known => $"{known.Version}") },
            Platform = "onnx_onnxv1",
            Inputs = { Numbers(TensorNames.Series, spec.Variables.Count + known.Length, -1), spec.IsOutside ? outside : [], future },
            Outputs =
            {
                Numbers(TensorNames.Forecast, spec.Targets, spec.Horizon),
                Numbers(TensorNames.Baseline, spec.Targets, spec.Horizon),
                Numbers(TensorNames.Lower, -1, spec.Targets, spec.Horizon),
                Numbers(TensorNames.Upper, -1, spec.Targets, spec.Horizon),
                new Tensor { Name = TensorNames.Times, Datatype = "BYTES", Shape = { spec.Horizon } },
            },
            Properties =
            {
                ["variables"] = JsonSerializer.Serialize(spec.Variables.Select(variable => variable.Name), ReplyJson.Options),
                ["targets"] = JsonSerializer.Serialize(spec.TargetNames(), ReplyJson.Options),
                ["known"] = JsonSerializer.Serialize(known, ReplyJson.Options),
                ["history"] = $"{spec.Context}",
                ["frequency"] = spec.Grid.Frequency,
            },
        };
    }

    public async Task<ModelInferResponse> InferAsync(ModelInferRequest request, string? actor, CancellationToken cancellation)
    {
        using LoadedModel model = await AcquireAsync(request.ModelName, request.ModelVersion, cancellation);
        ServedForecast served =
            await forecasts.ForecastAsync(model, new TensorInput(request, model.Forecaster.Spec).Read(), actor);
        return TensorOutput.Write(served, request);
    }

    private static Tensor Numbers(string name, params long[] shape) =>
        new() { Name = name, Datatype = "FP64", Shape = { shape } };

    private ValueTask<LoadedModel> AcquireAsync(string name, string version, CancellationToken cancellation) =>
        models.AcquireAsync(name, QueryFields.Version(version), cancellation);
}
