using Filum.Measurement;

namespace Filum.Operations.Catalog;

/// <summary>What a user should know about a mask that was measured.</summary>
internal static class MeasureNotes
{
    /// <summary>Thin structures cover less; a mask that covers more is likely to be inverted.</summary>
    private const double MostCoverage = 0.5;

    /// <param name="network">The network, just as the mask gave it.</param>
    /// <param name="options">How it was measured.</param>
    /// <param name="hasView">Whether that was within a field of view.</param>
    /// <param name="note">Takes each note.</param>
    public static void Give(Network network, NetworkOptions options, bool hasView, Action<string> note)
    {
        if (network.Nodes.Count == 0)
        {
            string where = hasView ? " within the field of view" : "";
            note($"The mask is empty{where}, so there are no branches.");
        }
        else if (network.Coverage > MostCoverage)
        {
            note(
                "The mask covers more than half of the field of view. "
                    + "What is not 0 was measured: if the structures are the black part, invert the mask."
            );
        }

        if (MaskCheck.Of(network) is not { } check)
            return;
        if (check.IsHollow && !options.FillLumens)
        {
            note(
                "The mask is hollow, as the stained wall of a vessel is, so the lines run in that wall and not along "
                    + "the tube. --fill-lumens fills the tubes first."
            );
            return;
        }

        if (check.Pinholes.Count > 0)
            note(OfPinholes(check.Pinholes, network.Geometry.Size.IsVolume));
        if (network.TangleCount > 0)
        {
            note(
                $"In {Count(network.TangleCount, "place", "places")} the mask is hollow or porous and does not thin to lines, "
                    + "so the length there is left out. 'filum morph close' fills small tunnels."
            );
        }

        if (check.IsFlat)
            note("The mask is made of sheets more than of tubes, and lengths and widths do not describe a sheet.");
        if (!check.AddsUp)
        {
            note(
                FormattableString.Invariant(
                    $"The branches' lengths times their cross sections give {100 * check.Explained:F0}% of the mask's size. "
                )
                    + "So it is not made of thin structures alone, and the lengths and widths may not describe it: look at --overlay."
            );
        }
    }

    private static string OfPinholes(IReadOnlyList<long> sizes, bool isVolume)
    {
        string holes = isVolume
            ? Count(sizes.Count, "cavity", "cavities")
            : Count(sizes.Count, "small hole", "small holes");
        string effect = isVolume
            ? "A cavity can add branches and junctions"
            : "A hole adds a loop, and its length and junctions";
        return $"The mask has {holes}. {effect}. If it should not be porous, give --fill-holes {sizes.Max()}.";
    }

    private static string Count(int count, string one, string several) => $"{count} {(count == 1 ? one : several)}";
}
