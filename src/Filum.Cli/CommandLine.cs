using System.CommandLine;
using Filum.Operations.Catalog;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Cli;

/// <summary>What a command line asks for.</summary>
internal abstract record Request
{
    public bool Quiet { get; init; }

    public bool Json { get; init; }

    /// <summary>Help or the version.</summary>
    public sealed record Text(string Value) : Request;

    /// <summary>A job.</summary>
    public sealed record Work(Job Job) : Request;

    /// <summary>A command that is no operation, with what was given that is no option.</summary>
    public sealed record Other(ToolCommand Command, string[] Words, OptionValues Options) : Request;
}

/// <summary>Reads <c>filum GROUP OPERATOR INPUT -o OUTPUT [options]</c> against the list of operations.</summary>
internal static class CommandLine
{
    private const string Output = "output";

    /// <exception cref="UsageException">The command line is wrong.</exception>
    public static Request Parse(string[] args)
    {
        if (args is ["help", .. var topic])
            args = [.. topic, "--help"];
        if (args.Length == 0 || IsHelp(args[0]))
            return new Request.Text(Help.Overview());
        if (args[0] == "--version")
            return new Request.Text(Release.Version + Environment.NewLine);

        var group = OperationCatalog.Groups.FirstOrDefault(group => group.Name == args[0]);
        if (group is null)
        {
            return Parse(
                Find(
                    ToolCommand.All,
                    command => command.Name,
                    args[0],
                    "filum",
                    OperationCatalog.Groups.Select(other => other.Name)
                ),
                args[1..]
            );
        }
        if (group.Operations[0].Name == group.Name)
            return Parse(group.Operations[0], args[1..]);
        if (args.Length > 1 && IsHelp(args[1]))
            return new Request.Text(Help.For(group));
        return Parse(
            Find(group.Operations, Help.LastWord, args.ElementAtOrDefault(1), $"filum {group.Name}"),
            args[2..]
        );
    }

    private static bool IsHelp(string word) => word is "--help" or "-h" or "-?";

    private static T Find<T>(
        IReadOnlyList<T> items,
        Func<T, string> nameOf,
        string? word,
        string before,
        params IEnumerable<string> others
    )
        where T : class
    {
        if (items.FirstOrDefault(item => nameOf(item) == word) is { } found)
            return found;
        string[] names = [.. others, .. items.Select(nameOf)];
        string choices = $"After '{before}' comes one of: {string.Join(", ", names)}.";
        throw new UsageException(
            word is null
                ? $"the command is not complete. {choices}"
                : $"'{word}' is not a command.{Suggestion.For(word, names)} {choices}"
        );
    }

    private static Request Parse(Operation operation, string[] args)
    {
        if (AsksForHelp(args))
            return new Request.Text(Help.For(operation));
        var (inputs, texts, quiet, json) = Split(
            operation.Name,
            operation.AllParameters,
            hasOutput: operation.Output != OutputKind.None,
            args
        );
        texts.Remove(Output, out string? target);
        var arguments = new Arguments(operation, texts);
        CheckFiles(operation, inputs, target);
        return new Request.Work(
            new Job(arguments, inputs.FirstOrDefault(), target) { MoreInputs = [.. inputs.Skip(1)] }
        )
        {
            Quiet = quiet,
            Json = json,
        };
    }

    private static Request Parse(ToolCommand command, string[] args)
    {
        if (AsksForHelp(args))
            return new Request.Text(Help.For(command));
        bool hasOutput = command.Options.Any(option => option.Name == Output);
        var (words, texts, quiet, json) = Split(
            command.Name,
            command.Options.Where(option => option.Name != Output),
            hasOutput,
            args
        );
        if (words.Any(string.IsNullOrWhiteSpace) || (hasOutput && !texts.ContainsKey(Output)))
            throw new UsageException($"the command is not complete: {command.Usage}. For example: {command.Example}");
        return new Request.Other(command, words, new(command.Name, command.Options, texts))
        {
            Quiet = quiet,
            Json = json,
        };
    }

    private static bool AsksForHelp(string[] args) => args.TakeWhile(word => word != "--").Any(IsHelp);

    /// <summary>
    /// Options are taken as plain text here: their own parameters check them, for every front end alike.
    /// </summary>
    private static (string[] Words, Dictionary<string, string> Texts, bool Quiet, bool Json) Split(
        string name,
        IEnumerable<Parameter> parameters,
        bool hasOutput,
        string[] args
    )
    {
        var files = new Argument<string[]>("INPUT") { Arity = ArgumentArity.ZeroOrMore };
        var options = parameters
            .Select(parameter => OptionFor(parameter.Name, parameter.IsFlag))
            .Concat(hasOutput ? [OptionFor(Output, isFlag: false, "-o")] : [])
            .ToList();
        Option quiet = OptionFor("quiet", isFlag: true, "-q");
        Option json = OptionFor("json", isFlag: true);
        var command = new Command("filum") { files, quiet, json };
        options.ForEach(command.Add);
        var parsed = command.Parse(
            ["filum", .. args],
            new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null }
        );

        string[] inputs = [.. parsed.GetResult(files)?.Tokens.Select(token => token.Value) ?? []];
        if (
            inputs.Except(args.SkipWhile(word => word != "--")).FirstOrDefault(word => word.StartsWith('-')) is
            { } unknown
        )
        {
            string typed = unknown.Split('=')[0];
            throw new UsageException(
                $"'{name}' has no option {typed}.{Suggestion.Like(typed, parameters) ?? Suggestion.For(typed, command.Options.Select(option => option.Name))} {SeeHelp(name)}"
            );
        }

        var texts = options.Where(IsGiven).ToDictionary(option => option.Name[2..], TextOf);
        return parsed.Errors.Count > 0
            ? throw new UsageException($"{parsed.Errors[0].Message} {SeeHelp(name)}")
            : (inputs, texts, IsGiven(quiet), IsGiven(json));

        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };

        string TextOf(Option option) =>
            parsed.GetResult(option) switch
            {
                _ when option is Option<bool> => "true",
                { IdentifierTokenCount: > 1 } => throw new UsageException($"{option.Name} is given more than once."),
                { Tokens: [var token] }
                    when token.Value.Length > 0
                        && !token.Value.StartsWith("--", StringComparison.Ordinal)
                        && !command.Options.Any(other => other.Aliases.Contains(token.Value)) => token.Value,
                _ => throw new UsageException($"{option.Name} needs a value. {SeeHelp(name)}"),
            };
    }

    private static Option OptionFor(string name, bool isFlag, params string[] aliases) =>
        isFlag
            ? new Option<bool>($"--{name}", aliases) { Arity = ArgumentArity.Zero }
            : new Option<string>($"--{name}", aliases);

    private static void CheckFiles(Operation operation, string[] inputs, string? output)
    {
        int expected = operation.Input == InputKind.None ? 0 : 1;
        string example = $"For example: {operation.Example}";
        if (inputs.Length < expected || inputs.Any(string.IsNullOrWhiteSpace))
            throw new UsageException($"'{operation.Name}' needs an input file. {example}");
        if (inputs.Length > expected && !operation.TakesMany)
        {
            throw new UsageException(
                $"'{operation.Name}' takes {(expected == 0 ? "no" : "one")} input file, so '{inputs[expected]}' is one too many. {(expected == 0 ? example : "'filum run' takes a recipe and many files.")}"
            );
        }
        if ((operation.NeedsOutput || output is not null) && string.IsNullOrWhiteSpace(output))
            throw new UsageException($"'{operation.Name}' needs -o OUTPUT. {example}");
    }

    private static string SeeHelp(string command) => $"See 'filum {command} --help'.";
}
