namespace Filum.Operations.Model;

/// <summary>Finds the name that a mistyped one was meant to be.</summary>
public static class Suggestion
{
    /// <summary>What another command, or another program, calls a like thing.</summary>
    private static readonly (string Typed, string Name)[] Kin =
    [
        ("dark", "invert"),
        ("invert", "dark"),
        ("iterations", "steps"),
        ("size", "radius"),
        ("mask", "fov"),
    ];

    /// <summary>
    /// A sentence with the option that does something like a missing one, and what it does; or else null.
    /// </summary>
    public static string? Like(string typed, IEnumerable<Parameter> options) =>
        options.FirstOrDefault(option => Kin.Contains((typed.TrimStart('-'), option.Name))) is { } like
            ? $" It has --{like.Name}: {like.Help}"
            : null;

    /// <summary>" Did you mean …?" with the nearest name, or nothing where none is near.</summary>
    public static string For(string typed, IEnumerable<string> names) =>
        Near(typed, names) is { } nearest ? $" Did you mean {nearest}?" : "";

    /// <summary>A sentence with the nearest name in quotes, however far it is.</summary>
    public static string Nearest(string typed, IEnumerable<string> names) =>
        Near(typed, names) is { } near
            ? $" Did you mean \"{near}\"?"
            : $" The nearest is \"{names.MinBy(name => Distance(typed.ToLowerInvariant(), name) - (name.Split(' ').Intersect(typed.Split(' ')).Count() * 4))}\".";

    private static string? Near(string typed, IEnumerable<string> names)
    {
        string word = typed.TrimStart('-').ToLowerInvariant();
        var near =
            from name in names
            let bare = name.TrimStart('-')
            let distance = bare == $"save-{word}" || word == $"save-{bare}" ? 0 : Distance(word, bare)
            where
                distance <= Math.Min(2, word.Length / 2)
                || (
                    Math.Min(word.Length, bare.Length) >= 3
                    && (
                        bare.StartsWith(word, StringComparison.Ordinal)
                        || word.StartsWith(bare[..^1], StringComparison.Ordinal)
                    )
                )
            orderby distance
            select name;
        return near.FirstOrDefault();
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
