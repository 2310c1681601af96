using System.Numerics;

namespace Filum.Segmentation;

/// <summary>A path between two anchors.</summary>
/// <param name="Places">From the first to the second.</param>
/// <param name="Widths">That of the probe which answered best at each place.</param>
/// <param name="Supported">How many of the places are on a line.</param>
/// <param name="IsBlank">Whether each place shows no trace of a line.</param>
internal sealed record Leg(List<Vector3> Places, List<float> Widths, int Supported, List<bool> IsBlank)
{
    /// <summary>Noise blanks fewer places in a row on a line. These are about two of its widths.</summary>
    private const int LeastGapPlaces = 3;

    /// <summary>
    /// Within this many widths of an anchor, a path may lie inside a junction, where no line has two flanks.
    /// </summary>
    private const float JunctionWidths = 1.5f;

    public float Length => Places.Zip(Places.Skip(1), Vector3.Distance).Sum();

    /// <summary>The share of the places that are on a line.</summary>
    public double Support => (double)Supported / Places.Count;

    /// <summary>The length of its longest stretch through plain background, in samples; 0 if it has none.</summary>
    public float LongestGap(Anchor from, Anchor to)
    {
        float longest = 0;
        float length = 0;
        int places = 0;
        for (int i = 1; i < Places.Count; i++)
        {
            bool isInGap = IsBlank[i] && !IsBeside(from, Places[i]) && !IsBeside(to, Places[i]);
            places = isInGap ? places + 1 : 0;
            length = isInGap ? length + Vector3.Distance(Places[i - 1], Places[i]) : 0;
            if (places >= LeastGapPlaces)
                longest = Math.Max(longest, length);
        }

        return longest;

        static bool IsBeside(Anchor anchor, Vector3 place) =>
            Vector3.Distance(anchor.Place, place) < JunctionWidths * anchor.Probe.Width;
    }
}
