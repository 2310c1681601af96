namespace Filum.Paths;

/// <summary>Which structures <see cref="Rorpo"/> answers to, and which paths it counts.</summary>
public sealed record RorpoOptions
{
    /// <summary>
    /// g: each cone's opening is that of <see cref="PathOptions.Gap"/>, which bridges gaps of up to 2g.
    /// </summary>
    public int Gap { get; init; }

    /// <summary>
    /// Whether the structures are darker than their surroundings. The response is then that of the negative.
    /// </summary>
    public bool Dark { get; init; }

    /// <summary>
    /// Whether paths are <see cref="PathOptions.Constrained"/>. In a volume the cones then leave directions between
    /// them uncovered, so up to a third of straight, thin tubes do not answer.
    /// </summary>
    public bool Constrained { get; init; }
}
