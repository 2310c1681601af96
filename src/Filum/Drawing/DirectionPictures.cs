using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Paths;
using Filum.Tensors;

namespace Filum.Drawing;

/// <summary>Color pictures of direction maps, for people to look at.</summary>
internal static class DirectionPictures
{
    /// <summary>
    /// The direction as color, and the response over its maximum as brightness. A 2D image has the orientation as hue
    /// (red at 0°, green at 60°, blue at 120°); a volume has |x|, |y| and |z| as red, green and blue.
    /// </summary>
    public static MultichannelImage Colors(RorpoResult result, Execution execution = default) =>
        Colors(
            result.Response,
            result.Response.FiniteRange().Max,
            result.Response.Size.IsVolume ? result.Directions : new(result.Orientation()),
            execution
        );

    /// <summary>The same for structure tensors, with the anisotropy as brightness.</summary>
    public static MultichannelImage Colors(StructureTensor tensors, Execution execution = default) =>
        Colors(
            new Image<float>(tensors.Anisotropies, tensors.Geometry),
            1,
            tensors.Geometry.Size.IsVolume ? tensors.Directions() : new(tensors.Orientation()),
            execution
        );

    private static MultichannelImage Colors(
        Image response,
        double brightest,
        MultichannelImage directions,
        Execution execution
    )
    {
        var size = response.Size;
        Image<float>[] parts = [.. directions.Channels.Cast<Image<float>>()];
        Image<byte> red = new(response.Geometry);
        Image<byte> green = new(response.Geometry);
        Image<byte> blue = new(response.Geometry);
        ParallelLoop.For(
            size.Height * size.Depth,
            execution,
            () => new double[size.Width],
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (row, values) =>
            {
                Rows.ToDouble(response, row * size.Width, values);
                for (int x = 0, i = row * size.Width; x < size.Width; x++, i++)
                {
                    if (values[x] == 0)
                        continue;
                    double brightness = values[x] >= brightest ? 1 : values[x] / brightest;
                    var color = size.IsVolume
                        ? new(Part(0), Part(1), Part(2))
                        : Rgb.OfOrientation(parts[0].Samples[i], brightness);
                    red.Samples[i] = Sample.Nearest<byte>(color.Red);
                    green.Samples[i] = Sample.Nearest<byte>(color.Green);
                    blue.Samples[i] = Sample.Nearest<byte>(color.Blue);

                    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                    double Part(int axis) => 255 * brightness * Math.Abs(parts[axis].Samples[i]);
                }
            }
        );
        return MultichannelImage.Color(red, green, blue);
    }
}
