using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using PublicHoliday;

namespace ForecastService.Data.KnownAhead;

/// <summary>The public holidays of a country or one of its regions, from the PublicHoliday library.</summary>
public static class CountryHolidays
{
    /// <summary>Every calendar covers these years, so that it does not depend on the day on which it was made.</summary>
    private const int FirstYear = 1990, LastYear = 2060;

    /// <summary>The years that it runs on after the data.</summary>
    private const int SpareYears = 30;

    private const int EarliestYear = 1900, LatestYear = 2200;

    private static readonly string[] Provinces = ["AB", "BC", "MB", "NB", "NL", "NS", "NT", "NU", "ON", "PE", "QC", "SK", "YT"];

    /// <param name="code">Such as <c>US</c> or <c>DE-BY</c>.</param>
    /// <param name="years">The first and last of the data, where that is known.</param>
    /// <exception cref="InputException">The library has no such country or region.</exception>
    public static HolidayCalendar Of(string code, string field, (int First, int Last)? years = null)
    {
        code = code.ToUpperInvariant();
        IPublicHolidays calendar = Find(code, field);
        int first = Math.Clamp(years?.First - 1 ?? FirstYear, EarliestYear, FirstYear);
        int last = Math.Clamp(years?.Last + SpareYears ?? LastYear, LastYear, LatestYear);
        List<(DateOnly, string)> dates = [];
        int covered = first;
        for (int year = first; year <= last; year++)
        {
            try
            {
                dates.AddRange(HolidayMends.Apply(code, year, InYear(calendar, year)));
                covered = year;
            }
            catch (ArgumentException)
            {
                // Feasts that come from a table have no date outside it.
            }
        }

        return HolidayCalendar.Of(code, new DateOnly(covered, 12, 31), dates);
    }

    /// <summary>A holiday that moves off a weekend counts on both days.</summary>
    private static IEnumerable<(DateOnly, string)> InYear(IPublicHolidays calendar, int year)
    {
        HashSet<DateTime> daysOff = [.. calendar.PublicHolidays(year)];
        return from holiday in calendar.PublicHolidaysInformation(year)
               where daysOff.Contains(holiday.ObservedDate) || daysOff.Contains(holiday.HolidayDate)
               from date in new[] { holiday.HolidayDate, holiday.ObservedDate }
               select (DateOnly.FromDateTime(date), string.IsNullOrEmpty(holiday.EnglishName) ? holiday.HolidayKey : holiday.EnglishName);
    }

    private static IPublicHolidays Find(string code, string field)
    {
        // The library also calls Poland PO, which is taken but not offered.
        string[] parts = code.Split('-', 2),
            countries = [.. Enum.GetNames<PublicHolidayCountryCode>().Select(name => name.ToUpperInvariant()).Except(["PO"]).Order()];
        string country = parts[0] switch { "UK" => "GB", "PO" => "PL", var other => other };
        if (!countries.Contains(country))
        {
            throw new InputException(
                field,
                $"'{code}' is no country whose holidays are known{(field.StartsWith('-') ? ", and no file" : "")}.",
                $"Choose from {string.Join(", ", countries)}, or give dates such as 2024-12-24.");
        }

        if (parts is not [_, var region])
            return PublicHolidayFactory.GetPublicHolidayForCountry(Enum.Parse<PublicHolidayCountryCode>(country, ignoreCase: true));

        Dictionary<string, IPublicHolidays> regions = RegionsOf(country);
        return regions.GetValueOrDefault(region) ?? throw new InputException(
            field,
            $"'{region}' is no region of {country} whose holidays are known.",
            regions.Count == 0 ? $"Give {country} alone." : $"Choose from {string.Join(", ", regions.Keys)}.");
    }

    private static Dictionary<string, IPublicHolidays> RegionsOf(string country) => country switch
    {
        "AU" => Each<AustraliaPublicHoliday.States>(state => new AustraliaPublicHoliday { State = state }),
        "CA" => Provinces.ToDictionary(province => province, IPublicHolidays (province) => new CanadaPublicHoliday(province)),
        "CH" => Each<SwitzerlandPublicHoliday.Cantons>(canton => new SwitzerlandPublicHoliday { Canton = canton }),
        "DE" => Each<GermanPublicHoliday.States>(state => new GermanPublicHoliday { State = state }),
        "FR" => Each<FrancePublicHoliday.Regions>(region => new FrancePublicHoliday { Region = region }),
        "GB" => new()
        {
            ["ENG"] = new UKBankHoliday(UKBankHoliday.UkCountries.England),
            ["NIR"] = new UKBankHoliday(UKBankHoliday.UkCountries.NorthernIreland),
            ["SCT"] = new UKBankHoliday(UKBankHoliday.UkCountries.Scotland),
            ["WLS"] = new UKBankHoliday(UKBankHoliday.UkCountries.Wales),
        },
        "NZ" => Each<NewZealandPublicHoliday.ProvincialDistricts>(own => new NewZealandPublicHoliday { ProvincialDistrict = own }),
        "PT" => Each<PortugalPublicHoliday.Regions>(region => new PortugalPublicHoliday { Region = region }),
        "US" => new() { ["NYSE"] = new USANewYorkStockExchangeHoliday() },
        _ => [],
    };

    private static Dictionary<string, IPublicHolidays> Each<T>(Func<T, IPublicHolidays> calendarOf)
        where T : struct, Enum =>
        Enum.GetNames<T>().Where(name => name.ToUpperInvariant() is not ("ALL" or "ONLYOFFICIAL"))
            .ToDictionary(name => name.ToUpperInvariant(), name => calendarOf(Enum.Parse<T>(name)));
}
