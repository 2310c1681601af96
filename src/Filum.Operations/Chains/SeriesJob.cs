using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// Runs one job on each frame of its input, or on each channel. All its outputs appear together, or none.
/// </summary>
internal static class SeriesJob
{
    /// <summary>The one fact of its report: a row of the operation's facts for each part.</summary>
    private const string RowsFact = "each";

    /// <returns>Null if the job is of its input as a whole.</returns>
    public static JobReport? Run(Job job, MemoryLimit limit, Execution execution)
    {
        if (
            job.Input is not { } input
            || PartsOf(job, input, execution) is not ([{ IsWhole: false }, ..] and var parts)
        )
        {
            return null;
        }
        var series = new SeriesOutputs(parts);
        using var outputs = new JobOutputs([job], scratch: null) { Series = series };
        List<(string, object?)[]> rows = [];
        OrderedDictionary<string, List<InputPart>> notes = [];
        var times = new Times();
        int slabs = 1;
        foreach (var (index, part) in parts.Index())
        {
            series.Part = part;
            var chain = new Chain([JobFor(job, part)], limit) { Part = part, Times = times };
            RunPart(chain, outputs, execution.Step(index, parts.Length));
            if (index == parts.Length - 1)
                chain.Commit(outputs);
            var facts = chain
                .Done[0]
                .Facts.Where(fact => !PartLabel.Columns.Contains(fact.Key))
                .Select(fact => (fact.Key, fact.Value));
            rows.Add([.. PartLabel.Columns.Zip<string, object?>(chain.Label!.Cells()), .. facts]);
            slabs = Math.Max(slabs, chain.Slabs);
            foreach (string note in chain.Notes)
            {
                notes.TryAdd(note, []);
                notes[note].Add(part);
            }
        }
        return new(
            job,
            new Dictionary<string, object?> { [RowsFact] = Aligned(rows) },
            [.. Told(notes, parts.Length)],
            times.Read,
            times.Compute,
            times.Write
        )
        {
            Slabs = slabs,
        };
    }

    private static InputPart[] PartsOf(Job job, string input, Execution execution)
    {
        var operation = job.Arguments.Operation;
        if (
            InputPart.Asked([job.Arguments]).Frames
            && (operation.TakesMany || (operation.Input == InputKind.FileOrFolder && Location.IsFolder(input)))
        )
        {
            throw new UsageException(
                "each goes through one series, and this command was given many images. Choose a frame.",
                CommonParameters.Frame
            );
        }
        return job.Explained(() => InputPart.Of([job.Arguments], input, execution with { Progress = null }));
    }

    private static Job JobFor(Job job, InputPart part)
    {
        var texts = part.TextsOf(job.Arguments);
        foreach (var (parameter, path) in job.Named<InputParameter>())
            texts[parameter.Name] = part.Fill(path);
        return job with { Arguments = new(job.Arguments.Operation, texts) };
    }

    /// <summary>A failure after the first part is that part's own, so it is named.</summary>
    private static void RunPart(Chain chain, JobOutputs outputs, Execution execution)
    {
        try
        {
            chain.RunInto(outputs, execution);
        }
        catch (IOException exception) when (chain.Part is not { Frame: null or 0, Channel: null or 0 })
        {
            throw new IOException($"{exception.Message} That was at{chain.Part.ToString()[1..]}.", exception);
        }
    }

    /// <summary>Rows that all have every name.</summary>
    private static (string, object?)[][] Aligned(List<(string Name, object? Value)[]> rows)
    {
        string[] names = [.. rows.SelectMany(row => row.Select(cell => cell.Name)).Distinct()];
        return
        [
            .. rows.Select(row =>
                Array.ConvertAll(names, name => (name, Array.Find(row, cell => cell.Name == name).Value))
            ),
        ];
    }

    /// <summary>
    /// Notes that differ only in their numbers are told once. One that is not of all parts says of which.
    /// </summary>
    private static IEnumerable<string> Told(OrderedDictionary<string, List<InputPart>> notes, int parts)
    {
        foreach (var alike in notes.GroupBy(note => string.Concat(note.Key.Where(char.IsLetter))))
        {
            var (text, own) = alike.First();
            int others = alike.SelectMany(note => note.Value).Distinct().Count() - 1;
            yield return own.Count == parts
                ? text
                : $"{text} That is of{own[0].ToString()[1..]}{(others > 0 ? $", and the like goes for {others} more" : "")}.";
        }
    }
}
