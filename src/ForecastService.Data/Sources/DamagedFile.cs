using ForecastService.Core.Faults;

namespace ForecastService.Data.Sources;

/// <summary>Format libraries throw whatever they trip over in a damaged file. This makes it a fault in the input.</summary>
internal static class DamagedFile
{
    public static T Guard<T>(string name, string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is not (InputException or IRefusal))
        {
            throw Fault(name, format, exception.Message);
        }
    }

    public static InputException Fault(string name, string format, string reason) => new(
        name,
        $"'{name}' cannot be read as {format}: {ColumnNames.Tidy(reason).TrimEnd('.')}.",
        "It may be cut short, damaged or protected by a password. Export or copy it again.");
}
