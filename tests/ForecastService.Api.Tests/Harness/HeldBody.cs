using System.Net;
using System.Text;

namespace ForecastService.Api.Tests.Harness;

/// <summary>A forecast request whose body is held back, which keeps it open. Send it with <see cref="Header"/>.</summary>
internal sealed class HeldBody : HttpContent
{
    private readonly byte[] bytes = Encoding.UTF8.GetBytes(Plant.Window().ToJson().ToJsonString());
    private readonly TaskCompletionSource asked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource released = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>With it, the body is asked for only once the server's handler reads.</summary>
    public static (string, string) Header => ("Expect", "100-continue");

    public Task Asked => asked.Task;

    public void Release() => released.SetResult();

    protected override async Task SerializeToStreamAsync(Stream stream, TransportContext context)
    {
        asked.SetResult();

        // Kestrel drops a body that trickles, and leading spaces buy minutes.
        await stream.WriteAsync(Encoding.UTF8.GetBytes(new string(' ', 50_000)), Token);
        await stream.FlushAsync(Token);
        await released.Task;
        await stream.WriteAsync(bytes, Token);
    }

    protected override bool TryComputeLength(out long length)
    {
        length = 0;
        return false;
    }
}
