using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// The places at which an image is surveyed. They are spread evenly over the field of view. A background that was set
/// to one value has no noise to tell, so it is left out, unless little else is there.
/// </summary>
internal sealed class Probes
{
    private const int MostProbes = 60_000;

    /// <summary>
    /// A place is blank if this many samples to each side of it, in its row and its column, are at the lowest value.
    /// </summary>
    private const int BlankReach = 4;

    /// <summary>Blank places count until the probes stand for this share of the field of view.</summary>
    private const double LeastShare = 0.15;

    /// <summary>Up to this many times as many places are tried, to find enough that are not blank.</summary>
    private const int Tries = 8;

    private readonly List<(int X, int Y, int Z)> places = [];
    private readonly double blanks;

    /// <param name="light">The image, whose lowest value in view is 0.</param>
    /// <param name="view">The field of view, if it is not all.</param>
    public Probes(Image<float> light, Image<byte>? view)
    {
        long count = light.Size.Count;
        int inView = 0;
        for (long k = 0; k < Math.Min(count, Tries * MostProbes) && places.Count < MostProbes; k++)
        {
            int index = count <= MostProbes ? (int)k : Sampling.Spread(k, count);
            if (view is not null && view.Samples[index] == 0)
                continue;
            inView++;
            var place = light.Size.PositionOf(index);
            if (light.Samples[index] > 0 || !IsBlank(light, place))
                places.Add(place);
        }

        blanks = Math.Max(0, (LeastShare * inView) - places.Count);
        PixelNoise = PixelNoiseOf(light);
    }

    /// <summary>The standard deviation of white noise that would differ as much from sample to sample.</summary>
    public double PixelNoise { get; }

    /// <summary>The distribution of levels on the image's grid, or on one that was halved some times.</summary>
    public Distribution Of(Image<byte> levels, Halvings halvings)
    {
        double[] counts = new double[LogLevels.Count];
        counts[0] = blanks;
        foreach (var (x, y, z) in places)
            counts[levels[x >> halvings.InPlane, y >> halvings.InPlane, z >> halvings.InDepth]]++;
        return new(counts);
    }

    /// <summary>The distribution of contrasts on the image's grid.</summary>
    public Distribution Of(Image<float> contrasts)
    {
        double[] counts = new double[LogLevels.Count];
        counts[0] = blanks;
        foreach (var (x, y, z) in places)
            counts[LogLevels.Of(contrasts[x, y, z])]++;
        return new(counts);
    }

    /// <summary>
    /// The standard deviation of an image about its level within some distance, so without uneven light, and without
    /// the noise of single pixels.
    /// </summary>
    public double DeviationOf(Image<float> light, double distance)
    {
        // The offsets go round a spiral, so that no period of a mesh hides its contrast.
        const int Offsets = 64;
        double goldenAngle = Math.PI * (3 - Math.Sqrt(5));
        var offsets = new (int X, int Y)[Offsets];
        for (int i = 0; i < Offsets; i++)
        {
            var (sin, cos) = Math.SinCos(i * goldenAngle);
            double radius = distance * (1 + ((double)i / Offsets));
            offsets[i] = ((int)(radius * cos), (int)(radius * sin));
        }

        double squares = 0;
        foreach (var (index, (x, y, z)) in places.Index())
        {
            var offset = offsets[index % Offsets];
            int otherX = Math.Clamp(x + offset.X, 0, light.Width - 1);
            int otherY = Math.Clamp(y + offset.Y, 0, light.Height - 1);
            double difference = light[x, y, z] - light[otherX, otherY, z];
            squares += difference * difference;
        }

        double variance = squares / Math.Max(1, places.Count) / 2;
        return Math.Sqrt(Math.Max(0, variance - (PixelNoise * PixelNoise)));
    }

    private double PixelNoiseOf(Image<float> light)
    {
        // This difference of four samples is 0 on a slope and along an edge of the grid, and has twice the deviation of
        // one.
        double squares = 0;
        foreach (var (x, y, z) in places)
        {
            int right = Math.Min(x + 1, light.Width - 1);
            int below = Math.Min(y + 1, light.Height - 1);
            double difference = light[x, y, z] - light[right, y, z] - light[x, below, z] + light[right, below, z];
            squares += difference * difference;
        }

        return Math.Sqrt(squares / Math.Max(1, places.Count + blanks)) / 2;
    }

    private static bool IsBlank(Image<float> light, (int X, int Y, int Z) at)
    {
        var row = light.Row(at.Y, at.Z);
        if (row[Math.Max(0, at.X - BlankReach)..Math.Min(row.Length, at.X + BlankReach + 1)].ContainsAnyExcept(0))
            return false;
        return light[at.X, Math.Max(0, at.Y - BlankReach), at.Z] == 0
            && light[at.X, Math.Min(light.Height - 1, at.Y + BlankReach), at.Z] == 0;
    }
}
