using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.KnownAhead;

/// <summary>The known inputs of a request: their past is in <c>series</c>, and their values for the horizon in <c>future</c>.</summary>
public static class KnownRequest
{
    private const string Field = "future";
    private const int MostMessages = 10;

    /// <summary>An input may pass its range in training by this share of it without a warning, as a trend or the weather does.</summary>
    private const double Leeway = 0.1;

    /// <summary>The request with what its series read of a file's known inputs.</summary>
    /// <param name="end">The grid position of the request's last value.</param>
    /// <param name="issued">The future as it stood when the forecast was issued, where a log has it.</param>
    public static ForecastRequest WithKnown(
        this ForecastRequest request, KnownTable? table, long end, long start, int horizon, KnownTable? issued = null)
    {
        if (table is null)
            return request;

        string[] names = [.. request.Series.Keys.Union(request.Baseline?.Keys ?? [])];
        int history = request.Series.Values.Select(values => values.Length).DefaultIfEmpty().Max();
        return request with
        {
            Series = request.Series.Concat(table.Slice(names, end - history + 1, history)).ToDictionary(),
            Future = issued?.Slice(names, issued.Start, horizon) ?? table.Slice(names, start, horizon),
        };
    }

    /// <summary>The request without these inputs.</summary>
    public static ForecastRequest WithoutKnown(this ForecastRequest request, IReadOnlyList<string> inputs)
    {
        Dictionary<string, double[]> Others(IReadOnlyDictionary<string, double[]> table) =>
            table.Where(each => KnownName.Parse(each.Key, inputs) is null).ToDictionary();
        return inputs.Count == 0
            ? request
            : request with { Series = Others(request.Series), Future = request.Future is null ? null : Others(request.Future) };
    }

    /// <summary>Puts past and future end to end, with gaps for a delay between them.</summary>
    /// <param name="history">The most steps of the past to keep. The first stands for all before it.</param>
    internal static KnownTable Join(
        RequestCheck check, ForecastRequest request, IReadOnlyList<string> inputs, long start, int delay, int history, int horizon)
    {
        IEnumerable<string> names = request.Series.Keys.Union(request.Future?.Keys ?? []);
        double[] Joined(string name)
        {
            double[] past = request.Series.ContainsKey(name) ? check.Values(request.Series, "series", name)! : [];
            double[] future = request.Future?.ContainsKey(name) == true ? check.Values(request.Future, Field, name)! : [];
            if (future.Length > horizon)
            {
                check.Refuse(
                    $"{Field}.{name}",
                    $"The future of '{name}' has {Wording.Count(future.Length, "value")}; the horizon is {horizon}.",
                    $"Send exactly {horizon}, from the forecast's first step.");
            }

            double[] tail = Gaps.Slice(past, past.Length - history, history);
            for (int i = past.Length - history - 1; i >= 0 && double.IsNaN(tail[0]); i--)
                tail[0] = past[i];
            return [.. tail, .. Gaps.Empty(delay), .. Gaps.Slice(future, 0, horizon)];
        }

        return new KnownTable(
            inputs,
            start - delay - history,
            [.. names.Where(name => KnownName.Parse(name, inputs) is not null).Select(name => (name, Joined(name)))]);
    }

    /// <summary>Reads what a model needs for the series that it will forecast.</summary>
    /// <param name="steps">By series, the steps of history that it has, or 0 if it gets no forecast.</param>
    /// <exception cref="InputException">A value for the horizon is missing, or an input has no past.</exception>
    internal static KnownTable Read(
        ModelSpec spec, ForecastRequest request, TimeGrid grid, long start, Dictionary<string, int> steps, List<string> warnings)
    {
        KnownSpec known = spec.Known!;
        var check = new RequestCheck();
        int history = spec.Context + 1, first = history + spec.Delay;
        KnownTable table = Join(check, request, known.Names, start, spec.Delay, history, spec.Horizon);
        List<Fault> faults = [];
        List<string> notes = [];
        HashSet<KnownColumn> seen = [];
        foreach (var (series, length) in steps.Where(each => each.Value > 0))
        {
            foreach (KnownInput input in known.Inputs)
            {
                KnownColumn? column = table.Find(series, input.Name);
                if (column is not null && !seen.Add(column))
                    continue;
                string name = column?.Name.ToString() ?? (known.IsPerSeries ? $"{series}/{input.Name}" : input.Name);
                int given = Enumerable.Range(0, history).Count(row => column?.Has(row) == true);
                int gaps = Enumerable.Range(1, Math.Min(length, spec.Context)).Count(back => column?.Has(history - back) != true);
                faults.AddRange(Check(input, column, name, given, first, spec.Horizon, step => grid.Format(start + step)));
                if (gaps > 0)
                    notes.Add($"'{name}' has {Wording.Count(gaps, "gap")} in the window, filled from its past.");
                if (column is not null)
                {
                    notes.AddRange(input.HasCategories
                        ? Strangers(input, column, first, spec.Horizon)
                        : Unseen(input.Channels[0], column, first, step => grid.Format(start + step)));
                }
            }
        }

        foreach (Fault fault in faults.Distinct().Take(MostMessages))
            check.Refuse(fault.Field, fault.Problem, fault.Remedy);
        check.ThrowIfFaulty();
        warnings.AddRange(notes.Take(MostMessages));
        if (notes.Count > MostMessages)
            warnings.Add($"There are {notes.Count - MostMessages} more warnings about known inputs.");
        warnings.AddRange(known.Holidays?.Warnings(grid, start + spec.Horizon - 1) ?? []);
        return table;
    }

    /// <summary>A stream does without a value that is missing, and says so.</summary>
    internal static IEnumerable<string> Missing(KnownTable table, IEnumerable<string> variables, TimeGrid grid, long start, int horizon) =>
        (from variable in variables
         from input in table.Inputs
         let column = table.Find(variable, input)
         let step = FirstMissing(column, (int)(start - table.Start), horizon)
         where step is not null
         select $"The known input '{column?.Name.ToString() ?? input}' has no value for {grid.Format(start + step.Value)}. " +
            "Steps that lack an input get no correction from the inputs.").Distinct().Take(MostMessages);

    private static int? FirstMissing(KnownColumn? column, int first, int horizon) =>
        Enumerable.Range(0, horizon).Cast<int?>().FirstOrDefault(step => column?.Has(first + step!.Value) != true);

    private static IEnumerable<Fault> Check(
        KnownInput input, KnownColumn? column, string name, int pastValues, int first, int horizon, Func<int, string> timeOf)
    {
        if (column is { HasCategories: true } && !input.HasCategories)
        {
            yield return new Fault(
                $"{Field}.{name}",
                $"The known input '{name}' holds words such as '{column.Categories.First()}', and was numbers in training.",
                "Give numbers, or true and false.");
            yield break;
        }

        if (FirstMissing(column, first, horizon) is { } step)
        {
            yield return new Fault(
                $"{Field}.{name}",
                $"The known input '{name}' has no value for {timeOf(step)}.",
                $"Give its {Wording.Count(horizon, "value")} from {timeOf(0)}: in a request under 'future', " +
                "and in a file as last rows with the targets empty.");
        }

        if (pastValues == 0)
        {
            yield return new Fault(
                $"series.{name}", $"The known input '{name}' has no past value.", "Give its history too, in 'series'.");
        }
    }

    /// <summary>A warning of the first value in the horizon that lies outside all that the model has learnt from.</summary>
    private static IEnumerable<string> Unseen(KnownChannel channel, KnownColumn column, int first, Func<int, string> timeOf)
    {
        if (channel is not { Least: { } least, Most: { } most })
            return [];
        double leeway = Leeway * (most - least);
        string past = least == most
            ? FormattableString.Invariant($"no such value has been seen before: it has always been {least:G6}")
            : FormattableString.Invariant($"that lies outside its past, which runs from {least:G6} to {most:G6}");
        return column.Values(null).Skip(first).Index().Where(step => step.Item < least - leeway || step.Item > most + leeway).Take(1)
            .Select(step => FormattableString.Invariant($"'{column.Name}' is {step.Item:G6} on {timeOf(step.Index)}, and {past}. ") +
                "Its effect could not be learnt, so the forecast may miss it. If it is a limit, give it to 'ahead' with --max or --min.");
    }

    private static IEnumerable<string> Strangers(KnownInput input, KnownColumn column, int first, int horizon) =>
        Enumerable.Range(first, horizon).Select(column.CategoryAt).OfType<string>()
            .Except(input.Channels.Select(channel => channel.Category!)).ToArray() is [_, ..] strangers
            ? [$"'{column.Name}' was never {Wording.List(strangers)} in training, so those steps get no category's effect."]
            : [];
}
