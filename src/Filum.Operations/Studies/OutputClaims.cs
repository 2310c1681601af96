using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;

namespace Filum.Operations.Studies;

/// <summary>Checks the names of all of a study's outputs before any work.</summary>
internal static class OutputClaims
{
    /// <exception cref="UsageException">
    /// One would be written twice, or over an input, or be taken for an input next time.
    /// </exception>
    public static void Check(Study study, InputList inputs, string recipePath)
    {
        Dictionary<string, string> folders = [];
        Dictionary<string, StudyItem> writers = new(RealPath.Comparer);
        string[] patterns =
        [
            .. study
                .Recipe.Steps.SelectMany(step =>
                    step.Operation.OwnParameters.OfType<InputParameter>()
                        .Where(step.Arguments.IsGiven)
                        .Select(step.Arguments.Get)
                )
                .Where(pattern => pattern[0] != '@'),
        ];
        foreach (
            string missing in patterns.Where(pattern =>
                !pattern.Contains('{', StringComparison.Ordinal) && !Path.Exists(pattern)
            )
        )
        {
            throw new IOException(
                $"{missing}: the recipe names this file or folder, and it is not there. Names start at the current folder."
            );
        }
        var read = study
            .Items.SelectMany(item =>
                patterns.Select(pattern => FilePattern.Fill(item.Part.Fill(pattern), item.Input)).Prepend(item.Input)
            )
            .Concat(inputs.Lists)
            .Append(recipePath)
            .Select(Real)
            .ToHashSet(RealPath.Comparer);
        study.Folder.RefuseToReplace(read);
        bool isNew = !StudyFolder.HoldsStudy(study.Folder.Name);
        foreach (var input in study.Items)
        {
            foreach (string file in study.TargetsFor(input).SelectMany(target => target.Files))
            {
                string real = Real(file);
                string name = study.Folder.Relative(file);
                if (StudyFolder.IsReserved(name))
                {
                    throw new UsageException(
                        $"{input} would write {name}, a name that the study keeps for itself. Save into a subfolder, as in \"save\": \"results/{{name}}{Path.GetExtension(name)}\"."
                    );
                }
                if (read.Contains(real))
                {
                    throw new UsageException(
                        $"{input} would write {name} over a file that the study reads. Give -o another folder, or the output another name."
                    );
                }
                if (read.Contains(Path.GetDirectoryName(real) ?? "") || inputs.WouldTake(real) is not null)
                {
                    throw new UsageException(
                        $"{input} would write {name} among the inputs, where the next run would take it for one. Give -o a folder of its own."
                    );
                }
                if (isNew && Path.Exists(real) && !Location.IsFolder(real))
                {
                    throw new UsageException(
                        $"{input} would write {name} over a file in {study.Folder.Name} that is not from 'filum run'. Give -o another folder."
                    );
                }
                if (!writers.TryAdd(real, input))
                {
                    throw new UsageException(
                        $"{writers[real]} and {input} would both write {name}. {WayOut(writers[real].Input, input.Input)}"
                    );
                }
            }
        }

        foreach (
            var (file, input) in writers.Where(writer =>
                writers.ContainsKey(Path.GetDirectoryName(writer.Key) ?? "")
                && Path.HasExtension(Path.GetDirectoryName(writer.Key))
            )
        )
        {
            throw new UsageException(
                $"{input} would write {Path.GetFileName(file)} into {Path.GetFileName(Path.GetDirectoryName(file))}, which is also an output. Give each its own name."
            );
        }

        // Many files share a folder, whose links are followed once.
        string Real(string path)
        {
            path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
            if (Path.GetDirectoryName(path) is not { } folder || new FileInfo(path).LinkTarget is not null)
                return RealPath.Of(path);
            return Path.Join(
                folders.TryGetValue(folder, out string? real) ? real : folders[folder] = RealPath.Of(folder),
                Path.GetFileName(path)
            );
        }
    }

    private static string WayOut(string one, string other) =>
        one == other ? "Give each output of the recipe its own name."
        : Array.Find(["{name}", "{ext}", "{folder}"], word =>
            !RealPath.Comparer.Equals(FilePattern.Fill(word, one), FilePattern.Fill(word, other))
        )
            is { } telling
            ? $"Put {telling} in the recipe's names of outputs."
        : "Run them into separate folders.";
}
