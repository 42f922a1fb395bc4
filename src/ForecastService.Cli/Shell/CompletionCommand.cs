using System.CommandLine;

namespace ForecastService.Cli.Shell;

/// <summary>Prints a script that has the shell ask this program, through its parser's <c>[suggest]</c> directive, what may come next.</summary>
internal sealed class CompletionCommand : Command
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _forecast() {
              local word=${COMP_WORDS[COMP_CWORD]} line=${COMP_LINE#* }
              mapfile -t COMPREPLY < <(compgen -W "$(forecast "[suggest:$((COMP_POINT - ${#COMP_LINE} + ${#line}))]" "$line" | grep -v '^[/-][?h]$')" -- "$word")
              if [[ $COMP_CWORD -gt 1 && $word != -* && ${COMPREPLY[0]} == -* ]]; then COMPREPLY=(); fi
            }
            complete -o default -F _forecast forecast
            """,
        ["zsh"] = """
            _forecast() {
              local line=${words[2,CURRENT]}
              compadd -- ${(f)"$(forecast "[suggest:${#line}]" "$line")"}
              _files
            }
            compdef _forecast forecast
            """,
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName forecast -ScriptBlock {
              param($word, $command, $position)
              $line = "$command".PadRight($position - $command.Extent.StartOffset) -replace '^\S+ '
              forecast "[suggest:$($line.Length)]" $line | Where-Object { $_ -like "$word*" }
            }
            """,
    };

    public CompletionCommand(Terminal terminal)
        : base("completion", "Print a script that completes commands and options.\nExample: source <(forecast completion bash)")
    {
        Argument<string> shell = new Argument<string>("SHELL").AcceptOnlyFromAmong([.. Scripts.Keys]);
        Add(shell);
        SetAction(parsed => terminal.Output.WriteLine(Scripts[parsed.GetRequiredValue(shell)]));
    }
}
