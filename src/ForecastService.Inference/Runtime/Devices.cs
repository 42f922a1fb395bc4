using ForecastService.Core.Faults;
using Microsoft.ML.OnnxRuntime;

namespace ForecastService.Inference.Runtime;

public enum Device
{
    Cpu,
    Cuda,
}

/// <summary>Chooses where graphs run.</summary>
public static class Devices
{
    private static readonly Lazy<OrtEnv> Runtime = new(StartRuntime);
    private static readonly Lazy<bool> CudaLoads = new(TryCuda);

    /// <summary>The device for a setting of <c>auto</c>, <c>cpu</c> or <c>cuda</c>.</summary>
    /// <exception cref="InputException">The setting is unknown, or demands CUDA where it does not load.</exception>
    public static Device Resolve(string setting, string field = "Inference:Device") => setting.ToLowerInvariant() switch
    {
        "cpu" => Device.Cpu,
        "auto" => CudaLoads.Value ? Device.Cuda : Device.Cpu,
        "cuda" => CudaLoads.Value
            ? Device.Cuda
            : throw new InputException(field, $"{field} is 'cuda', but CUDA does not load here.",
                $"Install an NVIDIA driver, CUDA 13 and cuDNN 9, or set {field} to 'auto' or 'cpu'."),
        _ => throw new InputException(field, $"'{setting}' is no device.", $"Set {field} to 'auto', 'cpu' or 'cuda'."),
    };

    /// <param name="threads">Threads for one call. Small graphs serve best with one, and many calls at once.</param>
    internal static SessionOptions Options(Device device, int threads)
    {
        _ = Runtime.Value;
        var options = new SessionOptions { IntraOpNumThreads = threads, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        try
        {
            if (device == Device.Cuda)
                options.AppendExecutionProvider_CUDA();
            return options;
        }
        catch
        {
            options.Dispose();
            throw;
        }
    }

    /// <summary>The runtime lists CUDA even without a GPU, so the only test is to ask for it.</summary>
    private static bool TryCuda()
    {
        try
        {
            Options(Device.Cuda, threads: 1).Dispose();
            return true;
        }
        catch (Exception absent) when (absent is OnnxRuntimeException or EntryPointNotFoundException)
        {
            return false;
        }
    }

    /// <summary>Its faults reach us as exceptions, so its own log, alarming where CUDA is merely absent, is turned off.</summary>
    private static OrtEnv StartRuntime()
    {
        var options = new EnvironmentCreationOptions { logId = "forecast", logLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        OrtEnv runtime = OrtEnv.IsCreated ? OrtEnv.Instance() : OrtEnv.CreateInstanceWithOptions(ref options);
        runtime.DisableTelemetryEvents();
        return runtime;
    }
}
