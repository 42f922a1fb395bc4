using ForecastService.Core.Faults;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Windows;

/// <summary>Puts a file's series in a model's terms: its variables, by name, and its grid.</summary>
public static class SeriesMatching
{
    /// <exception cref="InputException">The series lacks a variable, or is on another grid.</exception>
    public static Timeline Read(this ModelSpec spec, Series series)
    {
        series.RefuseTotals("A trained model");
        return new(spec, spec.Match(series));
    }

    /// <summary>The same for actuals with outside forecasts.</summary>
    public static Timeline Read(this ModelSpec spec, ForecastLog log)
    {
        log.RefuseAllButPoints("A trained model");
        Series matched = spec.Match(log.Actuals);
        if (spec is { StartsStated: null, Anchor: null, Delay: 0 })
            log = log with { Forecasts = [.. log.Forecasts.Select(FromItsCutoff).GroupBy(own => own.Row).Select(Enumerable.Last)] };
        OutsideForecasts outside = log.Cut(spec.Horizon, spec.Anchor - matched.Start ?? 0);
        outside = outside with { StartsStated = spec.StartsStated ?? log.HasIssueTimes };
        return new Timeline(spec, matched, outside.Select(spec.FindVariables(log.Actuals)[..spec.Targets]));
    }

    /// <summary>A model of 0.1.0 counts a forecast's steps from its cutoff, however much later its values begin.</summary>
    private static IssuedForecast FromItsCutoff(IssuedForecast forecast) =>
        forecast.Slice(-forecast.Notice, forecast.Values[0].Length + forecast.Notice) with { Notice = 0 };

    private static int[] FindVariables(this ModelSpec spec, Series series)
    {
        var index = series.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        // A header that was typed again in other capitals still counts, unless that leaves a doubt.
        var alike = series.Names.Except(spec.Variables.Select(variable => variable.Name))
            .ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
        foreach (var names in spec.Variables.Select(variable => variable.Name)
            .Except(series.Names)
            .GroupBy(name => name, StringComparer.OrdinalIgnoreCase))
        {
            if (names.Count() == 1 && alike[names.Key].ToArray() is [var found])
                index[names.Key] = index[found];
        }
        InputException.ThrowIfAny([.. spec.Variables.Where(variable => !index.ContainsKey(variable.Name)).Select(variable =>
            new Fault(
                "file", $"The file has no variable '{variable.Name}'.", $"Add it; the file has {Wording.List(series.Names)}."
                    + (spec.IsOutside ? "" : " A model trained with --panel forecasts whichever series it is given.")))]);
        return [.. spec.Variables.Select(variable => index[variable.Name])];
    }

    /// <summary>A warning of the series among these that a model does not know, if there are any.</summary>
    public static string[] Unknown(this ModelSpec spec, IEnumerable<string> names) =>
        !spec.IsPanel && !spec.IsOutside
        && names.Except(spec.Variables.Select(variable => variable.Name), StringComparer.OrdinalIgnoreCase)
            .ToArray() is [_, ..] unknown
            ? [$"The model does not know {Wording.List(unknown)}, and gives no forecast of that. " +
                $"Train with --panel to forecast any series."]
            : [];

    /// <summary>The model's variables in its order, with rows counted on its grid.</summary>
    public static Series Match(this ModelSpec spec, Series series)
    {
        int[] variables = spec.IsPanel ? [.. Enumerable.Range(0, series.Names.Count)] : spec.FindVariables(series);
        if (series.Grid.Frequency != spec.Grid.Frequency)
        {
            throw new InputException(
                "file", $"The file's frequency is {series.Grid.Frequency}; the model's is {spec.Grid.Frequency}.",
                "Give a file of the model's frequency, or train a model on this one.");
        }

        string end = series.TimeOf(series.Rows - 1);
        long start = spec.Grid.Locate(series.TimeOf(0), "file");
        if (spec.Grid.Locate(end, "file") != start + series.Rows - 1)
        {
            throw new InputException("file", "The file's times follow another calendar than the model's.",
                "Give a file with the same days and hours as the training file, or train a model on this one.");
        }

        return new Series(
            spec.Grid.InOffsetOf(end),
            start,
            spec.IsPanel ? series.Names : [.. spec.Variables.Select(variable => variable.Name)],
            [.. variables.Select(v => series.Values[v])])
        {
            Known = series.Known?.From(series.Known.Start - series.Start + start),
        };
    }
}
