namespace ForecastService.Training.Fitting;

/// <summary>What training is doing.</summary>
/// <param name="Detail">Such as the epoch and its validation loss.</param>
/// <param name="Left">The most that this stage should still take, where that can be told.</param>
public sealed record TrainingProgress(string Stage, string? Detail = null, TimeSpan? Left = null);
