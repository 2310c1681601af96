using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>Counts a study's inputs as they end, on any thread.</summary>
/// <param name="onFailure">Is told at once of each input that fails, with its name and the cause.</param>
public sealed class StudyProgress(Action<string, string> onFailure)
{
    private const int MostNotes = 12;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, (string First, int Count)> notes = [];
    private bool hasMore;

    /// <summary>The inputs that this run has.</summary>
    public int Total { get; internal set; }

    /// <summary>Those that it has done.</summary>
    public int Done { get; private set; }

    /// <summary>Those that were complete already.</summary>
    public int Skipped { get; private set; }

    /// <summary>Those that failed, each with its cause.</summary>
    public List<(string Input, string Cause)> Failures { get; } = [];

    /// <summary>The time spent reading, summed over the inputs.</summary>
    public TimeSpan Read { get; private set; }

    /// <summary>The time of the operations, summed over the inputs.</summary>
    public TimeSpan Compute { get; private set; }

    /// <summary>The time spent writing, summed over the inputs.</summary>
    public TimeSpan Write { get; private set; }

    /// <summary>All that have ended.</summary>
    public int Finished => Done + Skipped + Failures.Count;

    /// <summary>What the user should be told. What is said of many inputs is said once.</summary>
    public IEnumerable<string> Notes =>
        notes
            .Values.Select(note => note.First + (note.Count > 1 ? $" The like goes for {note.Count - 1} more." : ""))
            .Concat(hasMore ? [$"{StudyFolder.Summary} has every input's notes."] : []);

    internal void Add(Entry entry, bool skipped, Times? times = null)
    {
        lock (gate)
        {
            if (times is not null)
            {
                Read += times.Read;
                Compute += times.Compute;
                Write += times.Write;
            }

            if (entry.Error is { } cause)
            {
                Failures.Add((entry.Input, cause));
                onFailure(entry.Title(), cause);
            }
            else if (skipped)
            {
                Skipped++;
            }
            else
            {
                Done++;
            }

            foreach (string note in skipped ? [] : entry.Notes)
            {
                Note(
                    note.Split(' ')[0].EndsWith(':')
                    || note.StartsWith(entry.Input, StringComparison.Ordinal)
                    || entry.Written.Any(file => note.StartsWith(file.Path, StringComparison.Ordinal))
                        ? note
                        : $"{entry.Input}: {note}"
                );
            }
        }
    }

    /// <summary>Notes are alike if they differ only in a name in front and in their numbers.</summary>
    internal void Note(string note)
    {
        string kind = string.Concat(
            note[(note.IndexOf(": ", StringComparison.Ordinal) + 1)..].Where(char.IsLetter).Take(40)
        );
        if (notes.TryGetValue(kind, out var known) || notes.Count < MostNotes)
            notes[kind] = (known.First ?? note, known.Count + 1);
        else
            hasMore = true;
    }
}
