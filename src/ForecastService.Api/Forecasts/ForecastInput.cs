using ForecastService.Core.Forecasts;

namespace ForecastService.Api.Forecasts;

/// <summary>A request as far as it could be read, with the faults of its form.</summary>
internal sealed record ForecastInput(ForecastRequest Request, IReadOnlyList<Fault> Faults)
{
    /// <summary>What was repaired in reading it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the reply is to say why each value was changed.</summary>
    public bool WantsReasons { get; init; }

    /// <summary>For the routes that take levels from the body alone.</summary>
    public ForecastInput WithoutQueryLevels(HttpRequest http) => http.Query.ContainsKey("level")
        ? this with { Warnings = [.. Warnings, "'?level=' in the address has no effect here: put \"level\": [90] in the body."] }
        : this;

    public static Fault TooManyVariables(string field, int most) =>
        new(field, $"'{field}' has more than {most} variables.", "Send only those that are needed, or raise Limits:Variables.");

    /// <summary>
    /// Uses the request even if its form is at fault, so that one refusal can list the faults of its content too.
    /// </summary>
    public T Use<T>(Func<ForecastRequest, T> use)
    {
        try
        {
            T result = use(Request);
            if (Faults.Count == 0)
                return result;
        }
        catch (InputException content) when (Faults.Count > 0)
        {
            throw new InputException([.. Faults, .. content.Faults.Where(fault => !FollowsFromForm(fault))]);
        }

        throw new InputException(Faults);
    }

    private bool FollowsFromForm(Fault fault) =>
        Faults.Any(form => form.Field == "body"
            || fault.Field == form.Field
            || fault.Field.StartsWith($"{form.Field}.", StringComparison.Ordinal));
}
