namespace ForecastService.Inference.Bundles;

/// <summary>A model, and what its past forecasts can be made with.</summary>
/// <param name="Validated">The model before it was fitted again on all rows; itself if it was not.</param>
/// <param name="HeldOut">The last steps of each series, on which that one was not fitted.</param>
public sealed record FittedModel(Bundle Bundle, Bundle Validated, int HeldOut);
