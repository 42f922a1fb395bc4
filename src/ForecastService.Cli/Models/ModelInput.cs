using System.CommandLine;
using ForecastService.Core.Windows;
using ForecastService.Data.Options;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Models;

/// <summary>The options by which a command reads a file for a trained model.</summary>
internal sealed class ModelInput
{
    public LogArguments Log { get; } = new([.. LogOptions.All, .. KnownOptions.All]);

    /// <summary>Commands run on the CPU, where the same bundle gives the same numbers as it does in the service.</summary>
    public static Forecaster Load(string path) => Forecaster.Load(Bundle.Load(path), Device.Cpu);

    /// <summary>The same, with any holidays and limits that the options give.</summary>
    public Forecaster Load(ParseResult parsed, string path) =>
        Forecaster.Load(ModelFile.Knowing(Bundle.Load(path), Log.Known(parsed), takesOthers: false), Device.Cpu);

    public void AddTo(Command command) => Log.AddTo(command);

    public (Timeline Timeline, IReadOnlyList<string> Warnings) Read(ParseResult parsed, Manifest manifest, string[] paths)
    {
        var file = ModelFile.Read(Log.Files(parsed, paths), manifest, Log.Read(parsed), Log.Known(parsed), takesOthers: false);
        return (file.Timeline, file.Warnings);
    }
}
