using System.Numerics;

namespace Filum.Segmentation;

/// <summary>
/// Whether the lines around some points are bright or dark. The points alone tell that badly at a junction, where no
/// line has two flanks, and between two lines, where the background looks like one.
/// </summary>
internal static class LocalPolarity
{
    /// <summary>So many places are probed around each point, on a spiral that reaches so many widths.</summary>
    private const int Places = 300;
    private const float Reach = 10;

    /// <summary>From -1 where only dark lines stand out, to 1 where only bright ones do.</summary>
    public static float Around(LineGuide guide, Vector3[] points, double[] widths) =>
        (float)
            widths.Average(width =>
            {
                double bright = points.Sum(point => Weight(guide.ProbeFor(width, isDark: false), point, guide));
                double dark = points.Sum(point => Weight(guide.ProbeFor(width, isDark: true), point, guide));
                return bright + dark > 0 ? (bright - dark) / (bright + dark) : 0;
            });

    /// <summary>The cube lets the few places on a line outweigh the noise.</summary>
    private static double Weight(LineProbe probe, Vector3 point, LineGuide guide)
    {
        double sum = 0;
        for (int i = 0; i < Places; i++)
        {
            var place = point + Headings.OnSpiral(i, Places, Reach * probe.Width);
            if (guide.Size.Holds(place))
                sum += Math.Pow(Math.Max(0, probe.Best(place).Contrast), 3);
        }

        return sum;
    }
}
