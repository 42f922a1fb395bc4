using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace ForecastService.Api.Protocols.Rpc;

/// <summary>Turns a refusal inside a call into its status. gRPC catches exceptions before the middleware could.</summary>
internal sealed class RefusalInterceptor(ILogger<RefusalInterceptor> log) : Interceptor
{
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(() =>
        {
            ScopeCheck.Message(context.GetHttpContext(), (IMessage)request);
            return continuation(request, context);
        });

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(() => continuation(requestStream, context));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(async () =>
        {
            await continuation(requestStream, responseStream, context);
            return true;
        });

    private async Task<T> RunAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception fault) when (Problem.From(fault) is { } problem)
        {
            if (fault is OutOfMemoryException)
                log.Failed("A gRPC call", fault);
            throw problem.ToRpcException();
        }
    }
}
