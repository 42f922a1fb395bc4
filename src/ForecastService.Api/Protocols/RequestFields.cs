namespace ForecastService.Api.Protocols;

// A request's fields by their JSON names, whichever protocol brought them, so that each body is read in one place.
// A field that is absent or at fault reads as null.

/// <summary>The kinds of field in settings, which come as JSON or as a gRPC message.</summary>
internal interface ISettingFields
{
    List<Fault> Faults { get; }

    string? Text(string name);

    string[]? Texts(string name);

    int? Whole(string name);

    double? Number(string name);

    /// <summary>A number for each name.</summary>
    Dictionary<string, double>? NamedNumbers(string name);

    /// <summary>A text or a number for each name, or one alone, which is then under <paramref name="all"/>.</summary>
    Dictionary<string, string>? NamedTexts(string name, string all);

    /// <summary>Texts for each name.</summary>
    Dictionary<string, IReadOnlyList<string>>? NamedLists(string name);

    double[]? Numbers(string name);

    bool? Truth(string name);
}

/// <summary>The kinds of field in a window, which may also come as tensors.</summary>
internal interface IWindowFields
{
    List<Fault> Faults { get; }

    string? Time(string name);

    decimal[] Levels(string name);

    bool Flag(string name);

    /// <summary>Tables by name.</summary>
    Dictionary<string, IReadOnlyDictionary<string, double[]>>? Tables(string name, int mostTables, int mostVariables);

    /// <summary>Values by variable.</summary>
    Dictionary<string, double[]>? Table(string name, int mostVariables);

    /// <summary>By variable, 1 or 0 for each step, or one for all.</summary>
    Dictionary<string, double[]>? Marks(string name, int mostVariables);
}
