using System.Text;
using ForecastService.Core.Faults;

namespace ForecastService.Cli.Shell;

/// <summary>A file that appears whole or not at all. The place is tried at once, so that no long run ends at a path it cannot write.</summary>
internal sealed class OutputFile
{
    private readonly string path;

    /// <param name="inputs">Files that must not be overwritten.</param>
    /// <exception cref="InputException">Nothing can be written there.</exception>
    public OutputFile(string path, string option, IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException(option, $"'{path}' is not a file name.", $"Give {option} the name of a file.");
        this.path = Resolve(path);
        if (IsDevice(Path.GetFullPath(path)))
            throw new InputException(
                option, $"'{path}' is a device, which cannot be replaced by a whole file.", $"Give {option} the name of a file.");
        if (inputs.Any(input => input.Length > 0 && Resolve(input) == this.path))
            throw new InputException(option, $"'{path}' is an input of this command.", $"Give {option} another name.");
        try
        {
            File.Create(Partial, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(option, $"'{path}' cannot be written.", "Choose a folder that exists and that you may write to.");
        }
    }

    private string Partial => $"{path}.{Environment.ProcessId}.partial";

    public void Write(byte[] bytes) => Write(stream => stream.Write(bytes));

    public void WriteText(Action<TextWriter> write) => Write(stream =>
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 16, leaveOpen: true);
        write(text);
    });

    public void Write(Action<Stream> write)
    {
        try
        {
            using (FileStream stream = File.Create(Partial))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(Partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(Partial);
        }
    }

    private static bool IsDevice(string path) => Path.GetDirectoryName(path) is "/dev" or "/dev/fd";

    private static string Resolve(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
            ?? Path.GetFullPath(path);
}
