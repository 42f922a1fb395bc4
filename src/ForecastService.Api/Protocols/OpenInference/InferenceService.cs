using ForecastService.Api.Keys;
using ForecastService.Api.Monitoring;
using ForecastService.Api.Protocols.Rpc;
using ForecastService.Storage.Keys;
using ForecastService.V2;
using Grpc.Core;

namespace ForecastService.Api.Protocols.OpenInference;

/// <summary>The Open Inference Protocol over gRPC.</summary>
[BindServiceMethod(typeof(InferenceService), nameof(Bind))]
internal sealed class InferenceService(TensorInference inference, Readiness readiness)
    : GRPCInferenceService.GRPCInferenceServiceBase
{
    public static void Bind(ServiceBinderBase binder, GRPCInferenceService.GRPCInferenceServiceBase service) =>
        GRPCInferenceService.BindService(new CheckingBinder(binder), service);

    [Allow(Roles.None)]
    public override Task<ServerLiveResponse> ServerLive(ServerLiveRequest request, ServerCallContext context) =>
        Task.FromResult(new ServerLiveResponse { Live = true });

    [Allow(Roles.None)]
    public override Task<ServerReadyResponse> ServerReady(ServerReadyRequest request, ServerCallContext context) =>
        Task.FromResult(new ServerReadyResponse { Ready = readiness.IsReady });

    [Allow(Access.AnyRole)]
    [KeepsToScope]
    public override Task<ServerMetadataResponse> ServerMetadata(ServerMetadataRequest request, ServerCallContext context) =>
        Task.FromResult(TensorInference.Server());

    [Allow(Access.AnyRole)]
    public override async Task<ModelReadyResponse> ModelReady(ModelReadyRequest request, ServerCallContext context)
    {
        try
        {
            await inference.RequireReadyAsync(request.Name, request.Version, context.CancellationToken);
            return new ModelReadyResponse { Ready = readiness.IsReady };
        }
        catch (Exception fault) when (Problem.From(fault) is { Status: not StatusCodes.Status400BadRequest })
        {
            // Clients poll this until a model arrives. Over REST they take any error for "no", but here they would throw.
            return new ModelReadyResponse { Ready = false };
        }
    }

    [Allow(Access.AnyRole)]
    public override Task<ModelMetadataResponse> ModelMetadata(ModelMetadataRequest request, ServerCallContext context) =>
        inference.DescribeAsync(request.Name, request.Version, context.CancellationToken);

    [Allow(Access.AnyRole)]
    public override async Task<ModelConfigResponse> ModelConfig(ModelConfigRequest request, ServerCallContext context) =>
        TritonConfig.Of(await inference.DescribeAsync(request.Name, request.Version, context.CancellationToken));

    [Allow(Roles.Forecast)]
    public override async Task<ModelInferResponse> ModelInfer(ModelInferRequest request, ServerCallContext context)
    {
        ModelInferResponse response =
            await inference.InferAsync(request, context.GetHttpContext().Caller().Id, context.CancellationToken);
        return request.RawInputContents.Count > 0 ? response.ToRaw() : response;
    }
}
