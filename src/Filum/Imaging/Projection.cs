using System.Numerics;
using Filum.Imaging.Vectors;

namespace Filum.Imaging;

/// <summary>Volumes as flat pictures.</summary>
public static class Projection
{
    /// <summary>
    /// The greatest sample along an axis: 0 for x, 1 for y, 2 for z. The two other axes keep their order and their
    /// spacing.
    /// </summary>
    public static Image MaxProjection(this Image image, int axis = 2)
    {
        ArgumentNullException.ThrowIfNull(image);
        return axis is >= 0 and <= 2
            ? image.Apply(new Projector(axis))
            : throw new ArgumentOutOfRangeException(nameof(axis), axis, "The axis is 0, 1 or 2.");
    }

    /// <summary>
    /// The projections along z, y and x side by side, with square pixels, on the image's least value.
    /// </summary>
    internal static Image<float> Views(this Image image) => Views(image.Geometry, image.MaxProjection);

    /// <summary>The same from the geometry of a volume, and its projection along each axis.</summary>
    internal static Image<float> Views(Geometry geometry, Func<int, Image> projection)
    {
        const int Gap = 8;
        const int MostPixels = 2000;
        var (size, spacing) = geometry;
        double pitch = Math.Max(
            Math.Min(spacing.X, Math.Min(spacing.Y, spacing.Z)),
            Math.Max(size.Width * spacing.X, Math.Max(size.Height * spacing.Y, size.Depth * spacing.Z)) / MostPixels
        );
        Image<float>[] views =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(k => projection(2 - k).ToIsotropic(pitch, Interpolation.Nearest).AsFloat()),
        ];
        var sheet = new Image<float>(views.Sum(view => view.Width + Gap) - Gap, views.Max(view => view.Height) + Gap);
        sheet.Samples.Fill((float)views.Min(view => view.Range().Min));
        for (int k = 0, left = 0; k < views.Length; left += views[k++].Width + Gap)
        {
            for (int y = 0; y < views[k].Height; y++)
                views[k].Row(y).CopyTo(sheet.Row(y)[left..]);
        }

        return sheet;
    }

    private sealed class Projector(int axis) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var (size, spacing) = image.Geometry;
            var across = axis == 0 ? (size.Height, spacing.Y) : (size.Width, spacing.X);
            var down = axis == 2 ? (size.Height, spacing.Y) : (size.Depth, spacing.Z);
            var result = new Image<T>(
                new Geometry(
                    new(across.Item1, down.Item1),
                    spacing == Spacing.Pixels ? spacing : new(across.Item2, down.Item2, 1, spacing.Unit)
                )
            );
            result.Samples.Fill(Sample.Lowest<T>());
            for (int z = 0; z < size.Depth; z++)
            {
                for (int y = 0; y < size.Height; y++)
                {
                    if (axis > 0)
                    {
                        Pointwise.Max(result.Row(axis == 2 ? y : z), image.Row(y, z));
                    }
                    else
                    {
                        result[y, z] = T.CreateTruncating(
                            new Image<T>(
                                image.Memory.Slice(((z * size.Height) + y) * size.Width, size.Width),
                                size.Width,
                                1
                            )
                                .Range()
                                .Max
                        );
                    }
                }
            }

            return result;
        }
    }
}
