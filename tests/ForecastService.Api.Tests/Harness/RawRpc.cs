using Grpc.Core;

namespace ForecastService.Api.Tests.Harness;

internal static class RawRpc
{
    private static readonly Marshaller<byte[]> Bytes = new(bytes => bytes, bytes => bytes);

    /// <summary>Sends one message to any RPC. On the wire, a call of each kind is a two-way stream.</summary>
    /// <param name="path">/package.Service/Method</param>
    public static async Task<StatusCode> CallAsync(this CallInvoker calls, string path, byte[] message)
    {
        var method = new Method<byte[], byte[]>(MethodType.DuplexStreaming, path.Split('/')[1], path.Split('/')[2], Bytes, Bytes);
        using var call = calls.AsyncDuplexStreamingCall(method, null, new CallOptions(cancellationToken: Token));
        try
        {
            await call.RequestStream.WriteAsync(message, Token);
            await call.RequestStream.CompleteAsync();
        }
        catch (Exception early) when (early is RpcException or InvalidOperationException)
        {
            // The server has already answered, and reading gives its status.
        }

        try
        {
            await call.ResponseStream.MoveNext(Token);
            return StatusCode.OK;
        }
        catch (RpcException refusal)
        {
            return refusal.StatusCode;
        }
    }
}
