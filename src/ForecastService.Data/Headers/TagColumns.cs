using ForecastService.Core.Faults;

namespace ForecastService.Data.Headers;

/// <summary>The columns that say something of a row other than its series, its times and its values.</summary>
/// <param name="OutputType">A forecast hub's column that tells quantiles from means, samples and probabilities.</param>
/// <param name="Totals">Those that name the totals of the row's series.</param>
internal sealed record TagColumns(int? Quantile, int? OutputType, int? Locked, int? Parent, int[] Totals)
{
    public static TagColumns None { get; } = new(null, null, null, null, []);

    /// <summary>Those that tell apart the rows of one series and time.</summary>
    public IEnumerable<int> Keys => new[] { Quantile, OutputType }.OfType<int>();

    /// <summary>Those that can have no other role. A column to sum by may also be an id.</summary>
    public IEnumerable<int> Exclusive => Keys.Concat(new[] { Locked, Parent }.OfType<int>());

    public IEnumerable<int> All => Exclusive.Union(Totals);

    /// <param name="taken">The columns that have another role.</param>
    /// <param name="holdsForecasts">Whether a column of quantiles is looked for.</param>
    /// <param name="holdsLabels">False where a layout has used up the columns that describe a series.</param>
    public static TagColumns Of(Heading heading, int[] taken, bool holdsForecasts, bool holdsLabels, Reading reading)
    {
        int? Given(string? name, string option) => name is null
            ? null
            : ColumnNames.Find(heading.Names, name) switch
            {
                null => throw new InputException([ColumnNames.Unknown(heading.Names, name, option)]),
                int column when taken.Contains(column) =>
                    throw new InputException(option, $"{Quoting.Quote(name)} is named twice.", $"Give {option} a column of its own."),
                var column => column,
            };
        int? Usual(string name) => holdsForecasts && ColumnNames.Find(heading.Names, name) is int column && !taken.Contains(column)
            && heading.Body.KindOf(column) != CellKind.Empty ? column : null;

        int? quantile = Given(reading.Options.Quantile, "--quantile") ?? Usual("quantile") ?? Usual("output_type_id");
        return new TagColumns(
            quantile,
            quantile is null ? null : Usual("output_type"),
            Given(reading.Options.Locked, "--locked"),
            holdsLabels ? Given(reading.Options.Parent, "--parent") : null,
            holdsLabels ? reading.Totals?.Locate(heading.Names) ?? [] : []);
    }
}
