using ForecastService.Core.Faults;

namespace ForecastService.Data.Sources;

/// <summary>Finds the files that a user's paths stand for.</summary>
internal static class Paths
{
    private const int DeepestFolder = 16;

    /// <summary>A folder that all the paths share says nothing of their rows, whatever its name.</summary>
    public static Source[] Open(IReadOnlyList<string> paths, ReadLimits limits)
    {
        Partition[][] above = [.. paths.Select(path => Partition.In(Directory.Exists(path) ? Path.Join(path, "file") : path))];
        Partition[] shared = [.. above.FirstOrDefault([]).Where(one => above.All(others => others.Contains(one)))];
        return [.. paths.SelectMany(path => Directory.Exists(path) ? FilesIn(path) : [path])
            .Select(file => Source.OfPath(file, limits) with { Partitions = [.. Partition.In(file).Except(shared)] })];
    }

    /// <summary>Whether it is one of the notes that Spark, Hive and file managers leave among the data.</summary>
    private static bool IsHidden(string relativePath) =>
        relativePath.Split('/', Path.DirectorySeparatorChar).Any(name => name is ['.' or '_', ..] && !name.Contains('='));

    private static string[] FilesIn(string folder)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = DeepestFolder, IgnoreInaccessible = false };
        string[] files;
        try
        {
            files = [.. Directory.EnumerateFiles(folder, "*", options).Where(file => !IsHidden(Path.GetRelativePath(folder, file)))
                .Take(ReadLimits.FilesInFolder + 1).Order(StringComparer.Ordinal)];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(folder, $"'{folder}' cannot be listed: {exception.Message}", "Check its permissions.");
        }

        if (files.Length > ReadLimits.FilesInFolder)
            throw new InputException(folder, $"'{folder}' holds more than {ReadLimits.FilesInFolder} files.", "Join them, or name fewer.");

        // Such a table keeps the files of its earlier versions, and a log says which ones count.
        if (Directory.Exists(Path.Join(folder, "_delta_log")))
            throw new InputException(folder, $"'{folder}' is a Delta table, whose files may hold deleted rows.", "Export it as Parquet.");
        return files.Length > 0 ? files : throw new InputException(folder, $"The folder '{folder}' holds no files.", "Check the path.");
    }
}
