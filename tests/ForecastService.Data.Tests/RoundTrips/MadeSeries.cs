namespace ForecastService.Data.Tests.RoundTrips;

/// <summary>A random series on a random calendar, made without the code under test.</summary>
/// <param name="Times">Every step, including those whose row is absent from the file.</param>
/// <param name="Values">[variable][step]; null is a gap.</param>
internal sealed record MadeSeries(DateTime[] Times, string[] Names, decimal?[][] Values, bool[] IsAbsent)
{
    private static readonly string[] SomeNames = ["load", "Température", "net sales", "a,b", "PM2.5", "x;y", "T", "Δ price", "12\" pipe"];

    public bool HasClock => Times.Any(time => time.TimeOfDay != TimeSpan.Zero);

    public static MadeSeries Draw(Random random)
    {
        DateTime[] times = [.. Calendar(random).Take(random.Next(14, 70))];
        bool[] absent = new bool[times.Length];
        for (int count = times.Length < 40 ? 0 : random.Next(3); count > 0; count--)
            absent[random.Next(20, times.Length - 1)] = true;

        string[] names = [.. SomeNames.OrderBy(_ => random.Next()).Take(random.Next(1, 4))];
        decimal?[][] values = [.. names.Select(_ =>
        {
            (int digits, byte decimals, bool signed) = (random.Next(2, 10), (byte)random.Next(5), random.Next(3) == 0);
            int least = random.Next(2) * (int)Math.Pow(10, digits - 1);
            return absent.Select((isAbsent, step) => isAbsent || (step > 0 && random.Next(15) == 0)
                ? (decimal?)null
                : new decimal(random.Next(Math.Max(1, least), (int)Math.Pow(10, digits)), 0, 0, signed && random.Next(2) == 0, decimals)).ToArray();
        })];
        return new MadeSeries(times, names, values, absent);
    }

    private static IEnumerable<DateTime> Calendar(Random random)
    {
        DateTime day = new DateTime(1985, 1, 1).AddDays(random.Next(14_000)), month = new(day.Year, day.Month, 1);
        DateTime hour = day.AddHours(random.Next(24));
        IEnumerable<int> steps = Enumerable.Range(0, 1000);
        static bool Works(DateTime time) => time.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);

        return random.Next(9) switch
        {
            0 => steps.Select(step => hour.AddMinutes(10 * step)),
            1 => steps.Select(step => hour.AddHours(step)),
            2 => steps.Select(step => day.AddDays(step)),
            3 => steps.Select(step => day.AddDays(7 * step)),
            4 => steps.Select(month.AddMonths),
            5 => steps.Select(step => month.AddMonths(step).AddDays(-1)),
            6 => steps.Select(step => month.AddMonths(3 * step)),
            7 => steps.Select(step => day.AddDays(step)).Where(Works),
            _ => steps.Select(step => day.AddHours(step)).Where(time => Works(time) && time.Hour is >= 9 and <= 14),
        };
    }
}
