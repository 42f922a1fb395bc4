using ForecastService.Data.Headers;
using ForecastService.Data.Times;

namespace ForecastService.Data.Tables;

/// <summary>Checks that a file continues the first, and lines its columns up with those of the first.</summary>
internal static class LaterFiles
{
    /// <summary>A file that was split has its header in the first piece alone.</summary>
    public static Heading Named(Heading heading, ColumnRoles? first) =>
        heading.Header is null && first?.Heading.Header is { } header && header.Length == heading.Names.Length
            ? new Heading(header, heading.Body, heading.Above)
            : heading;

    public static ColumnRoles Match(ColumnRoles next, ColumnRoles first, string firstName, Reading reading)
    {
        string[] names = [.. next.Values.Select(column => next.Heading.Names[column])];
        string[] expected =
            [.. first.Values.Where(column => IsUsed(first, column)).Select(column => first.Heading.Names[column])];
        string[] odd =
        [
            .. expected.Where(name => ColumnNames.Find(names, name) is null),
            .. next.Values.Where(column => IsUsed(next, column)).Select(column => next.Heading.Names[column])
                .Where(name => ColumnNames.Find(first.Heading.Names, name) is null),
        ];
        if (odd.Length > 0 || Shape(next) != Shape(first))
        {
            throw reading.Fault(
                $"'{reading.Name}' does not continue '{firstName}': "
                + (odd.Length > 0 ? $"only one of them has {Quoting.List(odd)}." : "they differ in their columns of times or ids."),
                "Give files with the same columns, or leave a column out with --ignore.");
        }

        // A column beyond the end of every row reads as empty.
        return next with
        {
            Values = [.. first.Values.Select(column =>
                ColumnNames.Find(names, first.Heading.Names[column]) is int at ? next.Values[at] : int.MaxValue)],
        };
    }

    private static bool IsUsed(ColumnRoles roles, int column) => roles.Heading.Body.KindOf(column) == CellKind.Number;

    private static (bool, bool, bool, bool, int) Shape(ColumnRoles roles) =>
        (roles.Time is null, roles.Time?.Form == TimeForm.Count, roles.Issue.Times is null, roles.Tags.Quantile is null, roles.Ids.Length);
}
