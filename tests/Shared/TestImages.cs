using System.Numerics;

namespace Filum.Testing;

/// <summary>Small images for tests, and their mirror images.</summary>
internal static class TestImages
{
    public static readonly VectorWidth[] Widths =
    [
        VectorWidth.Scalar,
        VectorWidth.Bits128,
        VectorWidth.Bits256,
        VectorWidth.Bits512,
    ];

    public static Image<T> Of<T>(ImageSize size, Func<int, int, int, double> value)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var image = new Image<T>(new Geometry(size));
        for (int i = 0; i < size.Count; i++)
        {
            var (x, y, z) = size.PositionOf(i);
            image.Samples[i] = T.CreateSaturating(value(x, y, z));
        }

        return image;
    }

    public static Image<T> Of<T>(int width, int height, Func<int, int, double> value)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Of<T>(new(width, height), (x, y, _) => value(x, y));

    /// <summary>Noise over the whole of an integer type, its limits included, or over ±1000 for floats.</summary>
    public static Image<T> Noise<T>(ImageSize size, Random random)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var limits = typeof(T) == typeof(float) ? new ValueRange(-1000, 1000) : SampleTypes.Of<T>().Limits();
        return Of<T>(size, (_, _, _) => limits.Min + (limits.Length * ((1.1 * random.NextDouble()) - 0.05)));
    }

    public static double[] Values(this Image image) =>
        [.. image.AsFloat().Samples.ToArray().Select(value => (double)value)];

    public static Image<T> Transposed<T>(this Image<T> image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        Of<T>(new(image.Height, image.Width, image.Depth), (x, y, z) => double.CreateChecked(image[y, x, z]));

    public static Image<T> Mirrored<T>(this Image<T> image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        Of<T>(image.Size, (x, y, z) => double.CreateChecked(image[image.Width - 1 - x, y, z]));

    /// <summary>The values in reverse order, within the same type.</summary>
    public static Image<T> Negative<T>(this Image<T> image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        new(Array.ConvertAll(image.Samples.ToArray(), value => T.MaxValue + T.MinValue - value), image.Geometry);
}
