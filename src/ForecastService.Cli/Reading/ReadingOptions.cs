using System.CommandLine;
using ForecastService.Core.Faults;
using ForecastService.Data;

namespace ForecastService.Cli.Reading;

/// <summary>The options of every command that reads a file.</summary>
internal sealed class ReadingOptions
{
    private readonly Option<string> time = new("--time") { Description = "The column of times.", HelpName = "COLUMN" };
    private readonly Option<string[]> ids = new("--id") { Description = "A column that names each row's series. Repeat it for more.", HelpName = "COLUMN" };
    private readonly Option<string[]> missing = new("--missing") { Description = "A number or word that stands for a missing value.", HelpName = "VALUE" };
    private readonly Option<string> timeZone = new("--timezone") { Description = "The zone of the file's clock, such as Europe/Paris.", HelpName = "ZONE" };
    private readonly Option<string> frequency = new("--frequency") { Description = "An ISO 8601 duration, business-day, or step for the rows as they are." };
    private readonly Option<bool> dayFirst = new("--day-first") { Description = "03/04/2021 is the 3rd of April." };
    private readonly Option<bool> monthFirst = new("--month-first") { Description = "03/04/2021 is the 4th of March." };
    private readonly Option<bool> header = new("--header") { Description = "The first row holds names." };
    private readonly Option<bool> noHeader = new("--no-header") { Description = "The first row holds values." };

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[time, ids, missing, timeZone, frequency, dayFirst, monthFirst, header, noHeader])
            command.Add(option);
    }

    public ReadOptions Read(ParseResult parsed) => new()
    {
        Time = parsed.GetValue(time),
        Ids = parsed.GetValue(ids) ?? [],
        Missing = parsed.GetValue(missing) ?? [],
        TimeZone = parsed.GetValue(timeZone),
        Frequency = parsed.GetValue(frequency),
        DayFirst = Either(parsed, dayFirst, monthFirst),
        Header = Either(parsed, header, noHeader),
    };

    private static bool? Either(ParseResult parsed, Option<bool> yes, Option<bool> no) => (parsed.GetValue(yes), parsed.GetValue(no)) switch
    {
        (true, true) => throw new InputException(yes.Name, $"{yes.Name} and {no.Name} contradict each other.", "Give one of them."),
        (false, false) => null,
        var (chosen, _) => chosen,
    };
}
