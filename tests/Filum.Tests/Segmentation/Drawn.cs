using Filum.Measurement;
using Filum.Tensors;

namespace Filum.Tests.Segmentation;

/// <summary>Curves from 0 to 1, as masks and as noisy pictures.</summary>
internal static class Drawn
{
    private const int Steps = 1500;

    public static IEnumerable<Position> Along(Func<double, Position> curve) =>
        Enumerable.Range(0, Steps + 1).Select(i => curve((double)i / Steps));

    public static Func<double, Position> Segment(Position from, Position to) =>
        t => new(double.Lerp(from.X, to.X, t), double.Lerp(from.Y, to.Y, t), double.Lerp(from.Z, to.Z, t));

    public static double Distance(Position a, Position b) =>
        double.Hypot(double.Hypot(a.X - b.X, a.Y - b.Y), a.Z - b.Z);

    public static Image<byte> Mask(ImageSize size, double width, params Func<double, Position>[] curves)
    {
        var mask = new Image<byte>(new Geometry(size));
        int reach = (int)width + 1;
        foreach (
            var at in curves.SelectMany(Along).DistinctBy(at => ((int)(4 * at.X), (int)(4 * at.Y), (int)(4 * at.Z)))
        )
        {
            for (int z = Math.Max(0, (int)at.Z - reach); z <= Math.Min(size.Depth - 1, at.Z + reach); z++)
            {
                for (int y = (int)at.Y - reach; y <= at.Y + reach; y++)
                {
                    for (int x = (int)at.X - reach; x <= at.X + reach; x++)
                    {
                        if (size.Contains(x, y, z) && Distance(at, new(x, y, z)) < width / 2)
                            mask[x, y, z] = 255;
                    }
                }
            }
        }

        return mask;
    }

    /// <summary>With a contrast of about 100, and Gaussian noise of some deviation.</summary>
    public static Image<float> Picture(Image<byte> mask, double noise, bool isDark = false)
    {
        var random = new Random(0);
        var blurred = Gaussian.Smooth(mask, 0.6);
        return TestImages.Of<float>(mask.Size, (x, y, z) =>
            200
            + ((isDark ? -100 : 100) * blurred[x, y, z] / 255)
            + (noise * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble()))
        );
    }

    public static int Pieces(Image<byte> mask) => RunMask.Of(mask).Pieces(byCorners: true).Count;
}
