using System.Text;
using Filum.Operations.Catalog;
using Filum.Operations.Model;

namespace Filum.Cli;

/// <summary>The text of <c>--help</c>, made from the list of operations.</summary>
internal static class Help
{
    private const int Width = 100;
    private const int WidestTerm = 30;

    /// <summary>The options that belong to the command line and to no operation.</summary>
    public static (string Term, string Meaning)[] ToolOptions { get; } =
    [
        ("--json", "Print one JSON object on standard output: the version, every parameter as used, and the times."),
        ("-q, --quiet", "Print no notes and no progress."),
    ];

    public static string LastWord(Operation operation) => operation.Name[(operation.Name.LastIndexOf(' ') + 1)..];

    public static string Overview() =>
        new StringBuilder()
            .Paragraph("Filum finds, cleans and measures thin structures in 2D and 3D images.")
            .Section("Usage", "filum COMMAND [OPERATOR] INPUT -o OUTPUT [options]")
            .Table(
                "Commands",
                OperationCatalog
                    .Groups.Select(group => (group.Name, group.Summary))
                    .Concat(ToolCommand.All.Select(command => (command.Name, command.Summary)))
            )
            .Section(
                "Example",
                "filum phantom vessels -o photo.png",
                "filum cocircular open photo.png --on anisotropy -o vessels.png"
            )
            .AppendLine("'filum COMMAND --help' tells more, and 'filum --version' gives the version.")
            .ToString();

    public static string For(OperationGroup group) =>
        new StringBuilder()
            .Paragraph(group.Summary)
            .Section("Usage", Usage(group.Operations[0], $"{group.Name} OPERATOR"))
            .Table("Operators", group.Operations.Select(operation => (LastWord(operation), operation.Summary)))
            .Section("Example", group.Operations[0].Example)
            .Wrap($"'filum {group.Name} OPERATOR --help' lists the options.", 0)
            .ToString();

    public static string For(Operation operation) =>
        new StringBuilder()
            .Paragraph($"{operation.Summary} {operation.Details}")
            .Section("Usage", Usage(operation, operation.Name))
            .Section("Example", operation.Example)
            .Table("Options", OwnOptions(operation))
            .Table("Reports", operation.Facts.Select(fact => (fact.Name, fact.Meaning)))
            .Table("Common options", CommonParameters.For(operation.Input).Select(Describe).Concat(ToolOptions))
            .ToString()
            .TrimEnd() + Environment.NewLine;

    public static string For(ToolCommand command) =>
        new StringBuilder()
            .Paragraph($"{command.Summary} {command.Details}")
            .Section("Usage", command.Usage)
            .Section("Example", command.Example)
            .Table("Options", command.Options.Select(Describe).Concat(command.Options.Count > 0 ? ToolOptions : []))
            .ToString()
            .TrimEnd() + Environment.NewLine;

    public static (string Term, string Meaning) Describe(Parameter parameter) =>
        (
            $"{(parameter.Name == "output" ? "-o, " : "")}--{parameter.Name} {parameter.ValueName}".TrimEnd(),
            parameter.Help
                + (
                    parameter.IsRequired ? " Required."
                    : parameter is { Default: { } text, IsFlag: false } ? $" Default: {text}."
                    : ""
                )
        );

    private static IEnumerable<(string, string)> OwnOptions(Operation operation)
    {
        if (operation.Output != OutputKind.None)
        {
            yield return operation.Output switch
            {
                OutputKind.Table => (
                    "-o, --output FILE",
                    operation.NeedsOutput
                        ? "The .csv file to write. Required."
                        : "Also write the table, as a .csv file."
                ),
                OutputKind.Recipe => ("-o, --output FILE", "The recipe to write, as .json. Required."),
                OutputKind.Line => (
                    "-o, --output FILE",
                    "A .swc, .graphml or .vtp file, a .csv table of the points, or an image for a mask. Required."
                ),
                OutputKind.Folder => (
                    "-o, --output FOLDER",
                    "The folder to write into; it is made if need be. Required."
                ),
                _ => ("-o, --output FILE", "The file to write; its extension picks the format. Required."),
            };
        }

        foreach (var parameter in operation.OwnParameters)
            yield return Describe(parameter);
    }

    private static string Usage(Operation operation, string name) =>
        $"filum {name}{(operation.Input == InputKind.None ? "" : " INPUT")}{(operation.TakesMany ? "..." : "")}{(operation.NeedsOutput ? " -o OUTPUT" : "")} [options]";

    private static StringBuilder Paragraph(this StringBuilder text, string words) => text.Wrap(words, 0).AppendLine();

    private static StringBuilder Section(this StringBuilder text, string title, params string[] lines)
    {
        text.Append(title).AppendLine(":");
        foreach (string line in lines)
            text.Append("  ").AppendLine(line);
        return text.AppendLine();
    }

    private static StringBuilder Table(
        this StringBuilder text,
        string title,
        IEnumerable<(string Term, string Meaning)> rows
    )
    {
        if (!rows.Any())
            return text;
        int indent = rows.Select(row => row.Term.Length + 4)
            .Where(width => width <= WidestTerm)
            .DefaultIfEmpty(WidestTerm)
            .Max();
        text.Append(title).AppendLine(":");
        foreach (var (term, meaning) in rows)
        {
            text.Append("  ").Append(term);
            (
                term.Length + 4 > indent
                    ? text.AppendLine().Append(' ', indent)
                    : text.Append(' ', indent - term.Length - 2)
            ).Wrap(meaning, indent);
        }

        return text.AppendLine();
    }

    /// <summary>Appends words from the column <paramref name="indent"/>, where the text already stands.</summary>
    private static StringBuilder Wrap(this StringBuilder text, string words, int indent)
    {
        int column = indent;
        foreach (string word in words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (column > indent && column + 1 + word.Length > Width)
            {
                text.AppendLine().Append(' ', indent);
                column = indent;
            }

            int space = column > indent ? 1 : 0;
            text.Append(' ', space).Append(word);
            column += space + word.Length;
        }

        return text.AppendLine();
    }
}
