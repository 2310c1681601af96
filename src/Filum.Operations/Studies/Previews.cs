using Filum.Drawing;
using Filum.IO.Tiles;

namespace Filum.Operations.Studies;

/// <summary>Thumbnails of images that are read box by box.</summary>
internal static class Previews
{
    /// <summary>The most that is held of an image's rows at once, unless a row is larger.</summary>
    private const long BandBytes = 64 << 20;

    /// <summary>The same as of the image in memory. All the threads read it, in bands of rows.</summary>
    public static Thumbnail Of(LargeImage image, Execution execution)
    {
        var size = image.Size;
        var type = image.Layout.SampleType;
        var shown = image.Channels.Take(image.IsColor ? 3 : 1).ToList();
        int brick = size.IsVolume ? Piecewise.CubeSide : Piecewise.SquareSide;
        int most = (int)
            Math.Clamp(BandBytes / ((long)size.Width * shown.Count * type.Bytes()), 1, Math.Min(brick, size.Height));
        var buffers = shown.ConvertAll(_ => Image.Uninitialized(type, new(new(size.Width, most))));
        var thumbnail = new Thumbnail(new(size.Width, size.Height), image.IsColor);
        for (int top = 0; top < size.Height; top += most)
        {
            var band = Box.All(size) with { Top = top, Bottom = Math.Min(top + most, size.Height) };
            var rows = buffers.ConvertAll(buffer =>
                buffer.Run(0..(band.Width * band.Height), new(new(band.Width, band.Height)))
            );
            foreach (var (source, target) in shown.Zip(rows))
            {
                if (size.IsVolume)
                    Project(source, band, target, execution);
                else
                    source.ReadInPieces(band, target, execution);
            }

            thumbnail.Add(new(rows, image.IsColor));
        }

        return thumbnail;
    }

    private static void Project(ImageSource source, Box band, Image maxima, Execution execution)
    {
        var all = band with { Back = 1 };
        HashSet<(int Left, int Top)> begun = [];
        source.EachPiece(band, execution, (box, piece) =>
        {
            var place = box with { Front = 0, Back = 1 };
            var own = piece is null ? Image.Create(source.SampleType, new(place.Size)) : Thumbnail.MaximaOf(piece);
            var known = Image.Uninitialized(source.SampleType, own.Geometry);
            lock (begun)
            {
                if (!begun.Add((box.Left, box.Top)))
                {
                    maxima.CopyTo(all, known, place);
                    ImageArithmetic.Bound(own, known, atLeast: true, new() { MaxThreads = 1 });
                }

                own.CopyTo(place, maxima, all);
            }
        });
    }
}
