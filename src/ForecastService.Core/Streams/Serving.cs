namespace ForecastService.Core.Streams;

/// <summary>How a stream takes a forecast. It learns from every kind alike. The numbers are stored.</summary>
public enum Serving
{
    /// <summary>It is corrected and scored.</summary>
    Corrected = 0,

    /// <summary>It is served as it came, and scored.</summary>
    Unchanged = 1,

    /// <summary>
    /// It is from before the stream, and not scored. The ledger counts it as served unchanged, so it earns its share of the budget.
    /// </summary>
    History = 2,

    /// <summary>The same, but the ledger leaves it out.</summary>
    HistoryWithoutCredit = 3,
}
