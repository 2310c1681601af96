using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>The orientation tag of TIFF and EXIF.</summary>
internal static class Orientation
{
    private static readonly string[] Actions =
    [
        "mirrored left to right",
        "turned by 180 degrees",
        "mirrored top to bottom",
        "transposed",
        "turned clockwise",
        "transposed and turned by 180 degrees",
        "turned counterclockwise",
    ];

    /// <summary>Whether a tag asks for any change.</summary>
    public static bool Turns(long tag) => tag is >= 2 and <= 8;

    /// <summary>The <see cref="Geometry.Source"/> of a TIFF, whose tag is handed on and not applied.</summary>
    public static Kept? Keep(InputFile file, long tag)
    {
        if (!Turns(tag))
            return null;
        file.Note(
            $"Its orientation tag ({tag}) asks to show it {Actions[tag - 2]}. It was read as stored, as Fiji and tifffile do, and positions count that way. A TIFF output gets the same tag."
        );
        return new(tag);
    }

    /// <summary>Turns each slice upright, in the image's own memory.</summary>
    public static MultichannelImage Apply(InputFile file, MultichannelImage image, long tag)
    {
        if (!Turns(tag))
            return image;
        file.Note(
            $"The image was {Actions[tag - 2]}, as its orientation tag ({tag}) asks. For a program that ignores the tag, such as Fiji, 'filum convert' makes a copy that the results overlay."
        );
        var turn = new Turn(
            transpose: tag >= 5,
            mirrorX: tag is 2 or 3 or 6 or 7,
            mirrorY: tag is 3 or 4 or 7 or 8,
            file.Execution.CancellationToken
        );
        return image.Map(channel => channel.Apply(turn));
    }

    /// <summary>A tag that was not applied.</summary>
    internal sealed record Kept(long Tag);

    private sealed class Turn(bool transpose, bool mirrorX, bool mirrorY, CancellationToken cancellation)
        : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var spacing = image.Spacing;
            var result = transpose
                ? image.WithGeometry(
                    new(new(image.Height, image.Width, image.Depth), new(spacing.Y, spacing.X, spacing.Z, spacing.Unit))
                )
                : image;
            var copy = new T[transpose ? image.Width * image.Height : 0];
            for (int z = 0; z < result.Depth; z++)
            {
                cancellation.ThrowIfCancellationRequested();
                var slice = result.Slice(z).Samples;
                if (transpose)
                {
                    slice.CopyTo(copy);
                    Transpose(copy, slice, image.Width, image.Height);
                }

                // Reversing a slice mirrors it both ways.
                if (mirrorY)
                    slice.Reverse();
                for (int y = 0; y < result.Height && mirrorX != mirrorY; y++)
                    result.Row(y, z).Reverse();
            }

            return result;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Transpose<T>(T[] source, Span<T> target, int width, int height)
        {
            const int Band = 32;
            for (int top = 0; top < height; top += Band)
            {
                for (int x = 0; x < width; x++)
                {
                    for (int y = top; y < Math.Min(top + Band, height); y++)
                        target[(x * height) + y] = source[(y * width) + x];
                }
            }
        }
    }
}
