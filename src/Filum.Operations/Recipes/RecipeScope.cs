using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Recipes;

/// <summary>What the steps that have been read so far leave for the next one.</summary>
/// <param name="forInput">Options for the steps that take the input and do not have their own.</param>
internal sealed class RecipeScope(IReadOnlyDictionary<string, string> forInput)
{
    private readonly OrderedDictionary<string, ValueKind> results = [];
    private readonly Dictionary<ValueKind, string> last = [];
    private readonly HashSet<string> taken = [];

    public IReadOnlyDictionary<string, string> ForInput => forInput;

    /// <summary>The kinds that the input may be, by the first step that takes it.</summary>
    public IReadOnlyList<ValueKind>? InputKinds { get; set; }

    /// <summary>The step that writes each pattern.</summary>
    public Dictionary<string, int> Saved { get; } = new(RealPath.Comparer);

    /// <summary>
    /// The names that a step can ask for. A result that was given none has its step's number, and is left out.
    /// </summary>
    public IEnumerable<string> Names => results.Keys.Where(name => !IsNumber(name)).Prepend(Recipe.InputName);

    /// <summary>The kind of a result; null for the input, which is whatever its file holds.</summary>
    public ValueKind? KindOf(string name) => results.TryGetValue(name, out var kind) ? kind : null;

    public void Add(string name, ValueKind kind, bool isMain)
    {
        results[name] = kind;
        if (isMain)
            last[kind] = name;
    }

    /// <summary>
    /// What a step takes by default: the last main result of the first of its kinds that has one. The input counts as
    /// an image.
    /// </summary>
    public string TakeLast(IEnumerable<ValueKind> kinds)
    {
        string name = kinds
            .Select(kind => last.GetValueOrDefault(kind) ?? (kind == ValueKind.Image ? Recipe.InputName : null))
            .OfType<string>()
            .FirstOrDefault(Recipe.InputName);
        taken.Add(name);
        return name;
    }

    /// <summary>Whether a result is a table or a network that has no name, and that no step takes.</summary>
    public bool IsIdle(string? name) =>
        name is not null && IsNumber(name) && results[name] != ValueKind.Image && !taken.Contains(name);

    private static bool IsNumber(string name) => char.IsAsciiDigit(name[0]);
}
