using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using MathNet.Numerics.Statistics;

namespace ForecastService.Training.KnownAhead;

/// <summary>Describes a file's known inputs for a model, from the rows that it may learn from.</summary>
internal static class KnownDescription
{
    /// <summary>The most targets × horizon × channels.</summary>
    private const int MostValues = 100_000;

    /// <summary>Null if nothing is known ahead.</summary>
    /// <param name="until">The row after the last that counts.</param>
    /// <exception cref="InputException">An input has no value there, or there are too many.</exception>
    public static KnownSpec? Of(Series series, HolidayCalendar? holidays, ModelSpec spec, int until)
    {
        if (series.Known is null && holidays is null)
            return null;

        InputException.ThrowIfAny(holidays is null ? [] : [.. HolidayCalendar.Check(series.Grid, "--holidays")]);
        KnownTable table = series.Known ?? new KnownTable([], series.Start, []);
        int rows = (int)(series.Start + until - table.Start);
        var known = new KnownSpec([.. table.Inputs.Select(name => Describe(name, table, rows, spec.IsPanel))], holidays)
        {
            IsPerSeries = !spec.IsPanel && table.Columns.Any(column => column.Name.Owner is not ""),
        };
        if (!known.IsSound())
        {
            throw new InputException(
                "--known",
                $"A model takes {KnownSpec.MostInputs} known inputs, with {KnownSpec.MostChannels} numbers and categories in all.",
                "Name fewer, or merge rare categories.");
        }

        return (long)spec.Targets * spec.Horizon * known.ChannelSources.Length <= MostValues
            ? known
            : throw new InputException(
                "--known",
                $"The model would be too large: targets × horizon × known inputs may be {MostValues}.",
                "Train with --panel, or choose fewer variables with --targets.");
    }

    private static KnownInput Describe(string name, KnownTable table, int rows, bool isPanel)
    {
        KnownColumn[] columns = [.. table.Columns.Where(column => column.Name.Input == name)];
        double[][] Seen(string? category) =>
            [.. columns.Select(column => column.Values(category).Take(rows).Where(double.IsFinite).ToArray())
                .Where(values => values.Length > 0)];

        string[] categories = [.. columns.SelectMany(column => column.Categories).Distinct()];
        KnownChannel[] channels = categories.Length == 0
            ? [.. Numbers(Seen(null), isPanel)]
            : [.. categories.Select(category => (Name: category, Share: Seen(category).SelectMany(values => values).Mean()))
                .Where(category => category.Share > 0)
                .Select(category => new KnownChannel(category.Name, category.Share, Scale: 1))];
        return channels.Length > 0
            ? new KnownInput(name, channels)
            : throw new InputException(
                "--known", $"'{name}' has no value in the rows to learn from.", "Give its past too, or leave it out.");
    }

    /// <summary>
    /// Where a panel's series differ more from one another than over time, as prices do, a change counts by its ratio.
    /// </summary>
    private static IEnumerable<KnownChannel> Numbers(double[][] bySeries, bool isPanel)
    {
        double[] all = [.. bySeries.SelectMany(values => values)];
        if (all.Length == 0)
            yield break;
        if (all.Any(value => Math.Abs(value) > Variable.Largest))
            throw new InputException("--known", "A known input has a value beyond ±1e100.", "Name it with --missing if it is a code.");

        bool isRelative = isPanel && bySeries.Length > 1 && all.Min() > 1e-100
            && bySeries.Select(values => values.Average(Math.Log)).PopulationVariance()
            > bySeries.Average(values => values.Select(value => Math.Log(value)).PopulationVariance());
        Variable read = Variable.Describe("", isRelative ? Array.ConvertAll(all, Math.Log) : all);
        yield return new KnownChannel(null, read.Mean, read.Scale, isRelative ? all.Min() / 2 : null) { Least = all.Min(), Most = all.Max() };
    }
}
