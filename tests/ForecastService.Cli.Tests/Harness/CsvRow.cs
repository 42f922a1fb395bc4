using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace ForecastService.Cli.Tests.Harness;

/// <summary>A row of a table that the product wrote, as another program reads it.</summary>
internal sealed class CsvRow(Dictionary<string, string> cells)
{
    public IEnumerable<string> Columns => cells.Keys;

    public double Y => Number("y");

    public double Baseline => Number("baseline");

    public double Forecast => Number("forecast");

    public string this[string column] => cells[column];

    public static CsvRow[] Read(string path) => Parse(File.ReadAllText(path));

    public static CsvRow[] Parse(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","] };
        string[] header = parser.ReadFields();
        List<CsvRow> rows = [];
        while (parser.ReadFields() is { } fields)
            rows.Add(new CsvRow(header.Zip(fields).ToDictionary()));
        return [.. rows];
    }

    public double Number(string column) => cells[column] is "" ? double.NaN : double.Parse(cells[column], CultureInfo.InvariantCulture);
}
