using ForecastService.Core.Faults;
using ForecastService.Data.Logs;
using ForecastService.Data.Times;

namespace ForecastService.Data.Headers;

/// <summary>Finds the columns that give each row's time.</summary>
internal sealed class TimeFinder(Heading heading, IReadOnlyList<int> taken, bool isLong, Reading reading)
{
    private readonly IReadOnlyList<SampleRow> body = heading.Body;
    private readonly int[] free = [.. Enumerable.Range(0, heading.Names.Length).Except(taken)];

    public TimeColumns? Find()
    {
        if (reading.Options.Time is { } wanted)
        {
            int column = ColumnNames.Find(heading.Names, wanted)
                ?? throw new InputException([ColumnNames.Unknown(heading.Names, wanted, "--time")]);
            return From(column)
                ?? (reading.TakesRowsAsTheyAre ? new TimeColumns(column, TimeForm.Text) : throw Unreadable(column));
        }

        if (reading.Conventions.Time is { } earlier && ColumnNames.Find(heading.Names, earlier) is int known
            && heading.Label(known).Length > 0 && free.Contains(known) && From(known) is { } same)
        {
            return same;
        }

        int[] dated = [.. free.Where(column => body.KindOf(column) == CellKind.Time)
            .Where(column => !IsClockBesideDate(column))
            .OrderByDescending(column =>
                (Varies(column), Name(column) == "ds", HeaderWords.IsTime(Name(column)), -RowsPerValue(column)))];
        TimeColumns? text = dated.Length > 0 ? From(dated[0]) : null;
        TimeColumns? parts =
            free.Where(column => HeaderWords.IsYear(Name(column))).Select(From).FirstOrDefault(time => time?.Parts.Length > 0);
        TimeColumns? found = (text is not null && (Varies(text.Main) || parts is null) ? text : null) ?? Numeric(calendar: true)
            ?? parts ?? OfLog() ?? UnnamedParts() ?? Numeric(calendar: false);

        // A column that is plainly meant as the time must not be passed over as text.
        if (found is null && !reading.TakesRowsAsTheyAre
            && free.Where(LooksLikeUnreadableTimes).ToArray() is [int unreadable, ..])
        {
            throw Unreadable(unreadable);
        }

        return found;
    }

    /// <summary>The times that start from a column, with the columns that complete them.</summary>
    public TimeColumns? From(int column)
    {
        TimeForm? form = FormOf(column);
        if (form is null)
            return null;

        List<(TimePart, int)> parts = form == TimeForm.Year ? DateParts(column) : [];
        bool hasDays = form == TimeForm.Year
            ? parts is [.., (TimePart.Day or TimePart.DayOfYear, _)]
            : form is not (TimeForm.Count or TimeForm.Epoch);
        if (hasDays && !HasClocks(column))
            parts.AddRange(ClockParts(column));
        return new TimeColumns(column, form.Value, [.. parts]);
    }

    public TimeForm? FormOf(int column) => body.KindOf(column) switch
    {
        CellKind.Time => TimeForm.Text,
        CellKind.Number => NumericTimes.Detect(body.Cells(column, CellKind.Number), HeaderWords.Is(TimePart.Week, Name(column))),
        _ => null,
    };

    private string Name(int column) => heading.Label(column);

    private bool Varies(int column) => body.Count == 1 || body.Any(row => row[column] != body[0][column]);

    // Rounded, so that of two like columns, such as the start and the end of a period, the first wins.
    private double RowsPerValue(int column) =>
        Math.Round(body.Count / (double)body.Select(row => row[column]).Distinct().Count());

    // 10.15.20 may be a date, but not in a column called "time" beside another of dates.
    private bool IsClockBesideDate(int column) =>
        HeaderWords.IsClock(Name(column)) && body.Cells(column, CellKind.Time).All(cell => ClockText.TryParse(cell, out _, out _))
        && free.Any(other => other != column && body.KindOf(other) == CellKind.Time);

    private bool HasClocks(int column) =>
        FormOf(column) is { } form
            && body.Any(row => NumericTimes.TryParse(row[column], form, out WrittenTime time) && time.TimeOfDay != 0);

    // Numbers are times only if a name says so and they run in order; or, in a first column without one, if they cannot be
    // chance.
    private TimeColumns? Numeric(bool calendar) => free
        .Where(column => body.KindOf(column) == CellKind.Number)
        .Where(column => HeaderWords.MentionsTime(Name(column)) || (column == 0 && HeaderWords.IsUnnamed(Name(column))))
        .OrderByDescending(column => HeaderWords.IsTime(Name(column)))
        .Select(From)
        .OfType<TimeColumns>()
        .Where(time => calendar == time.Form is not (TimeForm.Count or TimeForm.Year))
        .FirstOrDefault(time =>
            (time.Form, Named: !HeaderWords.IsUnnamed(Name(time.Main)), Strong: HeaderWords.IsTime(Name(time.Main))) switch
        {
            (TimeForm.Digits, true, _) => true,
            (TimeForm.Digits or TimeForm.Epoch or TimeForm.Year, false, _) => body.Count > 2 && IsEvenlySpaced(time.Main),
            (_, false, _) => false,
            (TimeForm.Year, _, _) when HeaderWords.IsYear(Name(time.Main)) => true,
            (not TimeForm.Count, _, true) when !HeaderWords.IsClock(Name(time.Main)) => true,
            (TimeForm.Epoch, _, true) => true,
            (TimeForm.Serial or TimeForm.Epoch, _, _) when reading.Options.Aggregate is not null => true,
            (TimeForm.Serial, _, _) when HeaderWords.EndsInDate(Name(time.Main)) && RisesByDays(time.Main) => true,
            (_, _, true) when isLong || Name(time.Main) == "ds" => true,
            _ => !reading.Conventions.Columns.Contains(heading.Names[time.Main]) && IsEvenlySpaced(time.Main),
        });

    // Beside a column of issues, one called like 'valid' or 'month' holds times however they are written.
    private TimeColumns? OfLog() => Enumerable.Range(0, heading.Names.Length).Any(column => LogWords.IsIssue(Name(column)))
        ? free.Where(column => LogWords.IsTimeForecast(Name(column)) || NamesPeriod(Name(column))).Select(From)
            .FirstOrDefault(time => time?.Form is TimeForm.Serial or TimeForm.Digits or TimeForm.Epoch)
        : null;

    private static bool NamesPeriod(string name) => new[] { TimePart.Quarter, TimePart.Month, TimePart.Week, TimePart.Day }
        .Any(part => HeaderWords.Is(part, name));

    // Statistical offices head neither the years nor the months or quarters beside them.
    private TimeColumns? UnnamedParts()
    {
        foreach (int year in free.Where(column => Name(column).Length == 0 && FormOf(column) == TimeForm.Year))
        {
            int next = year + 1;
            if (!free.Contains(next) || Name(next).Length > 0)
                continue;
            TimePart part = body[0][next] is ['Q' or 'q', ..] ? TimePart.Quarter : TimePart.Month;
            var time = new TimeColumns(year, TimeForm.Year, (part, next));
            long[] parts = [.. body.Select(row => TimeColumns.TryPart(row[next], part, out long value) ? value : 0).Where(value => value > 0)];
            bool runsThroughYears = parts.Length > 12 && parts.Zip(parts.Skip(1)).All(pair => pair.Second == pair.First % 12 + 1);
            if (parts.Length * 2 > body.Count && (body.KindOf(next) != CellKind.Number || runsThroughYears))
                return time;
        }

        return null;
    }

    private bool RisesByDays(int column)
    {
        double[] days = body.Numbers(column);
        return !reading.WasVariable(heading.Names[column]) && days[^1] > days[0]
            && days.Zip(days.Skip(1)).All(pair => pair.Second - pair.First is 0 or 1);
    }

    private bool IsEvenlySpaced(int column)
    {
        double[] values = isLong ? [.. body.Numbers(column).Distinct().Order()] : body.Numbers(column);
        double[] gaps = [.. values.Zip(values.Skip(1), (a, b) => b - a)];
        double usual = gaps.Order().ElementAtOrDefault(gaps.Length / 2);
        return usual != 0 && gaps.Count(gap => Math.Abs(gap / usual - 1) <= 0.11) * 3 >= gaps.Length * 2
            && gaps.Count(gap => gap * usual < 0) * 20 <= gaps.Length;
    }

    private List<(TimePart, int)> DateParts(int year)
    {
        if (body.Numbers(year).Any(value => !double.IsInteger(value)))
            return [];
        List<(TimePart, int)> monthAndDay = Chain(TimePart.Month, TimePart.Day);
        return monthAndDay.Count == 2
            ? monthAndDay
            : new[] { Chain(TimePart.DayOfYear), Chain(TimePart.Week), monthAndDay, Chain(TimePart.Quarter) }
                .FirstOrDefault(parts => parts.Count > 0) ?? [];
    }

    private List<(TimePart, int)> ClockParts(int date)
    {
        bool datesRepeat = !isLong && body.Select(row => row[date]).Distinct().Count() * 3 <= body.Count * 2;
        foreach (int column in free.Where(column => column != date)
            .OrderByDescending(column => HeaderWords.IsClock(Name(column))))
        {
            bool isNamed = HeaderWords.IsClock(Name(column));
            bool IsClock(SampleRow row) =>
                row.KindOf(column) != CellKind.Number && ClockText.TryParseCell(row[column], out _, out _);
            if ((isNamed || datesRepeat || heading.Header is null) && body.Count(IsClock) * 2 > body.Count)
                return [(TimePart.Clock, column)];
            if (isNamed && datesRepeat && !HeaderWords.Is(TimePart.Hour, Name(column)) && NumericClock(column) is { } part)
                return [(part, column)];
        }

        List<(TimePart Part, int Column)> chain = Chain(TimePart.Hour, TimePart.Minute, TimePart.Second);
        return chain is [(_, int hours)] && body.Numbers(hours).Any(hour => hour >= 100)
            ? [(TimePart.HoursAndMinutes, hours)]
            : chain;
    }

    private TimePart? NumericClock(int column) => body.Numbers(column) switch
    {
        [] => null,
        var values when values.All(value => value is >= 0 and < 1) => TimePart.DayFraction,
        _ when body.Cells(column, CellKind.Number).All(cell => cell.Length >= 4 && ClockText.TryParse(cell, out _, out _)) =>
            TimePart.Clock,
        var values when values.All(value => double.IsInteger(value) && value is >= 0 and <= 24) => TimePart.Hour,
        var values when values.All(value => double.IsInteger(value) && value is >= 0 and <= 2400 && value % 100 < 60) =>
            TimePart.HoursAndMinutes,
        _ => null,
    };

    // The parts that have a column, as far as they go without a break.
    private List<(TimePart, int)> Chain(params TimePart[] parts) =>
        [.. parts.Select(part => (Part: part, Column: free.FirstOrDefault(column => Holds(column, part), -1)))
            .TakeWhile(link => link.Column >= 0)];

    private bool Holds(int column, TimePart part) =>
        HeaderWords.Is(part, Name(column)) && body.Count(row => TimeColumns.TryPart(row[column], part, out _)) * 2 > body.Count;

    private bool LooksLikeUnreadableTimes(int column) =>
        HeaderWords.IsTime(Name(column)) && body.KindOf(column) == CellKind.Text
            && body.Cells(column, CellKind.Text)[0].Any(char.IsDigit);

    private InputException Unreadable(int column)
    {
        SampleRow row = body.FirstOrDefault(row => row[column].Length > 0) ?? body[0];
        return new InputException(
            "--time",
            $"{Quoting.Quote(row[column])} on line {row.Line} of '{reading.Name}', "
            + $"in {Quoting.Quote(heading.Names[column])}, is not a time.",
            "Write times like 2024-03-31 18:00, name another column with --time, "
            + "or take the rows as they are with --frequency step.");
    }
}
