using Filum.Measurement;

namespace Filum.Operations.Catalog;

/// <summary>What a user should know about a mask that was measured.</summary>
internal static class MeasureNotes
{
    /// <summary>Thin structures cover less; a mask that covers more is likely to be inverted.</summary>
    private const double MostCoverage = 0.5;

    /// <param name="network">The network, just as the mask gave it.</param>
    /// <param name="options">How it was measured.</param>
    /// <param name="note">Takes each note.</param>
    public static void Give(Network network, NetworkOptions options, Action<string> note)
    {
        if (network.Nodes.Count == 0)
        {
            string where = options.FieldOfView is null ? "" : " within the field of view";
            note($"The mask is empty{where}, so there are no branches.");
        }
        else if (network.Coverage > MostCoverage)
        {
            note(
                "The mask covers more than half of the field of view. "
                    + "What is not 0 was measured: if the structures are the black part, invert the mask."
            );
        }

        if (network.TangleCount > 0)
        {
            string places = network.TangleCount > 1 ? "places" : "place";
            string fault = network.Geometry.Size.IsVolume ? "hollow or porous" : "porous";
            note(
                $"In {network.TangleCount} {places} the mask is {fault} and does not thin to lines, "
                    + "so the length there is left out. 'filum morph close' fills small holes."
            );
        }
    }
}
