using Filum.IO;
using Filum.Operations.Model;
using Filum.Operations.Recipes;
using static Filum.Operations.Model.Shell;

namespace Filum.Explorer;

/// <summary>
/// The commands that make one of a recipe's results, for a shell. They pass images on at full depth, and networks as
/// GraphML.
/// </summary>
internal static class CommandText
{
    /// <summary>The commands up to a step, of which only those that it needs.</summary>
    /// <param name="request">The recipe and its files.</param>
    /// <param name="number">The step, counted from 1.</param>
    /// <param name="output">The option whose image is wanted, or null for the step's main result.</param>
    /// <param name="input">
    /// The input's image. TIFF would round its spacing, and forget that its channels are matrices.
    /// </param>
    public static string For(Request request, int number, string? output, MultichannelImage input)
    {
        var steps = request.Recipe.Steps.Take(number).ToList();
        string stem = FilePattern.Fill("{name}", request.Input.Name);
        string extension =
            input.Geometry is { Placement: null } geometry
            && geometry.Spacing == Spacing.Pixels
            && input.Matrices is null
            && !steps.Any(step => step.Arguments.Texts.ContainsKey("spacing"))
                ? ".tif"
                : ".nrrd";
        HashSet<string> needed = [];
        HashSet<ShelvedFile> files = [request.Input];
        List<IEnumerable<string>> commands = [];
        foreach (var step in Enumerable.Reverse(steps))
        {
            var kept = step
                .Operation.OwnParameters.OfType<OutputParameter>()
                .Where(parameter =>
                    step.Arguments.TryGet(parameter, out string? name) && name[0] == '@' && needed.Contains(name[1..])
                )
                .ToList();
            if (step.Number < number && kept.Count == 0 && !needed.Contains(step.Result ?? ""))
                continue;
            List<string> words = [.. step.Operation.Name.Split(' '), Taken(step.From)];
            foreach (
                var parameter in step.Operation.AllParameters.Where(parameter =>
                    step.Arguments.IsGiven(parameter) && (parameter is not OutputParameter || kept.Contains(parameter))
                )
            )
            {
                string text = step.Arguments.Texts[parameter.Name];
                words.Add($"--{parameter.Name}");
                if (!parameter.IsFlag)
                {
                    words.Add(
                        parameter is OutputParameter ? Made(text[1..])
                        : parameter is not InputParameter ? text
                        : text[0] == '@' ? Taken(text[1..])
                        : Given(request.Others[text])
                    );
                }
            }

            if (step.Result is { } network && IsNetwork(network) && needed.Contains(network))
                words.AddRange(["--graph", Made(network)]);

            bool isWanted = step.Number == number && output is null;
            string name =
                isWanted ? $"{stem}-result"
                : step.Result is { } result ? StemOf(result)
                : $"{stem}-step{step.Number}";
            if (step.Number == number && output is not null)
            {
                words.AddRange([
                    $"--{output}",
                    AsFile(
                        $"{stem}-result{(step.Operation.OwnParameters.Any(parameter => parameter.Name == output && parameter is OutputParameter { Content: OutputKind.Folder }) ? "" : extension)}"
                    ),
                ]);
            }
            if (step.Operation.NeedsOutput || (isWanted && step.Operation.Output != OutputKind.None))
            {
                words.AddRange([
                    "-o",
                    AsFile(
                        name
                            + step.Operation.Output switch
                            {
                                OutputKind.Image => extension,
                                OutputKind.Table => ".csv",
                                _ => "",
                            }
                    ),
                ]);
            }
            commands.Insert(0, words);
        }

        return string.Join(
            OperatingSystem.IsWindows() ? Environment.NewLine : " &&\n",
            files
                .Select(file => file.MadeBy)
                .OfType<IEnumerable<string>>()
                .Distinct()
                .Concat(commands)
                .Select(words => $"filum {string.Join(' ', words.Select(Quoted))}")
        );

        bool IsNetwork(string name) =>
            steps.Exists(step => step.Result == name && step.Operation.Gives == ValueKind.Network);

        string StemOf(string name) => AsFile($"{stem}-{(char.IsAsciiDigit(name[0]) ? "step" : "as-")}{name}");

        string Made(string name) => StemOf(name) + (IsNetwork(name) ? NetworkFile.GraphMl : extension);

        string Taken(string name)
        {
            needed.Add(name);
            return name == Recipe.InputName ? AsFile(request.Input.Name) : Made(name);
        }

        string Given(ShelvedFile file)
        {
            files.Add(file);
            return AsFile(file.Name);
        }
    }
}
