using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Api.Streams;

/// <summary>Which of a stream's variables a reply shows. Unless asked otherwise, it shows all that a stream of 0.2.0 could have.</summary>
/// <param name="Search">Text that their names hold, in any case.</param>
/// <param name="Order"><c>worst</c> or <c>declared</c>; by default, worst first if they do not fit one page.</param>
internal sealed record VariablePage(string? Search = null, string? Order = null, int Skip = 0, int? Limit = null)
{
    /// <summary>A thousand live variables, and as many retired.</summary>
    public const int MostUnpaged = 2000, UsualLimit = 100;

    public static VariablePage Read(string? search, string? order, string? cursor, string? limit) => QueryFields.Read(query => new VariablePage(
        search is "" ? null : search,
        query.Choice("order", order, "worst", "declared"),
        (int)(query.Whole("cursor", cursor, 0, int.MaxValue) ?? 0),
        string.IsNullOrEmpty(limit) ? null : query.Limit(limit)));

    /// <summary>The score with only the given variables listed.</summary>
    public static Score? Narrow(Score? score, IReadOnlyList<VariableStatus> shown)
    {
        HashSet<string> names = [.. shown.Select(variable => variable.Name)];
        return score is null ? null : score with { Variables = [.. score.Variables.Where(variable => names.Contains(variable.Name))] };
    }

    /// <returns>The page, how many there are on all pages, and the next page's cursor.</returns>
    public (VariableStatus[] Shown, int Count, string? Next) Of(IReadOnlyList<VariableStatus> all)
    {
        VariableStatus[] found = [.. all.Where(variable => Search is null || variable.Name.Contains(Search, StringComparison.OrdinalIgnoreCase))];
        int limit = Limit ?? (found.Length > MostUnpaged ? UsualLimit : MostUnpaged);
        IEnumerable<VariableStatus> ordered = Order == "worst" || (Order is null && found.Length > limit)
            ? found.OrderBy(variable => variable.Retired).ThenByDescending(IsTroubled).ThenByDescending(Harm).ThenByDescending(variable => variable.Loss)
            : found;
        return ([.. ordered.Skip(Skip).Take(limit)], found.Length, found.Length - Skip > limit ? $"{Skip + limit}" : null);
    }

    private static bool IsTroubled(VariableStatus variable) => variable.Stuck || variable.Firewall == FirewallState.NoActuals;

    private static double Harm(VariableStatus variable) => variable.BaselineLoss > 0 ? variable.Loss / variable.BaselineLoss : 1;
}
