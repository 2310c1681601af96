namespace Filum.Operations.Model;

/// <summary>What one step of a recipe can pass to another.</summary>
public enum ValueKind
{
    /// <summary>An <see cref="ImageProduct"/>.</summary>
    Image,

    /// <summary>A <see cref="NetworkProduct"/>.</summary>
    Network,

    /// <summary>A <see cref="TableProduct"/>.</summary>
    Table,
}

/// <summary>Relates values to outputs and to words.</summary>
internal static class ValueKinds
{
    /// <summary>The value that an output of some kind is, if a later step can take it.</summary>
    public static ValueKind? Of(OutputKind output) =>
        output switch
        {
            OutputKind.Image or OutputKind.Chart => ValueKind.Image,
            OutputKind.Table => ValueKind.Table,
            _ => null,
        };

    /// <summary>Such as "an image or a network".</summary>
    public static string InWords(params IEnumerable<ValueKind> kinds) =>
        Parameters.OneOf([
            .. kinds.Select(kind => kind == ValueKind.Image ? "an image" : $"a {kind.ToString().ToLowerInvariant()}"),
        ]);
}
