using System.Buffers;
using System.Numerics;
using Filum.Imaging;

namespace Filum.IO.Tiles;

/// <summary>Sources that are made from others sample by sample, and passes over a source.</summary>
internal static class Piecewise
{
    /// <summary>The sides of the bricks in which most sources keep their samples.</summary>
    public const int CubeSide = 64;
    public const int SquareSide = 512;

    /// <summary>A piece of a pass is this many bricks wide, since a file's long rows are read faster.</summary>
    private const int BricksInPiece = 4;

    /// <summary>The pieces of an image that a pass hands to its threads.</summary>
    public static Tiling PiecesOf(ImageSize size) =>
        new(
            size,
            size.IsVolume
                ? new(BricksInPiece * CubeSide, CubeSide, CubeSide)
                : new(BricksInPiece * SquareSide, SquareSide)
        );

    /// <summary>The box of some whole layers of an image.</summary>
    public static Box LayersOf(ImageSize size, int start, int end) =>
        size.IsVolume
            ? Box.All(size) with
            {
                Front = start,
                Back = end,
            }
            : Box.All(size) with
            {
                Top = start,
                Bottom = end,
            };

    /// <summary>A source whose every sample is a function of the same sample of some others.</summary>
    /// <param name="sources">They have one size.</param>
    /// <param name="type">That of the result.</param>
    /// <param name="function">It is given a box of each, or the whole of images that are in memory.</param>
    public static ImageSource Combine(
        IReadOnlyList<ImageSource> sources,
        SampleType type,
        Func<IReadOnlyList<Image>, Image> function
    )
    {
        if (sources.All(source => source.Held is not null))
            return ImageSource.Of(function([.. sources.Select(source => source.Held!)]));
        var ofZeros = function([.. sources.Select(source => Image.Create(source.SampleType, new(new(1, 1))))]);
        bool keepsZero = !ofZeros.RowBytes(0).ContainsAnyExcept(byte.MinValue);
        return Sources.Of(sources[0].Geometry, type, Read, box => keepsZero && sources.All(one => one.IsBlank(box)));

        void Read(Box box, Image target, Execution execution)
        {
            var boxes = new Image[sources.Count];
            IDisposable[] rented = [.. sources.Select((source, i) => Rent(source.SampleType, box.Size, out boxes[i]))];
            foreach (var (source, image) in sources.Zip(boxes))
                source.Read(box, image, execution);
            function(boxes).CopyTo(target);
            Array.ForEach(rented, memory => memory.Dispose());
        }
    }

    /// <inheritdoc cref="Combine"/>
    public static ImageSource Map(this ImageSource source, SampleType type, Func<Image, Image> function) =>
        Combine([source], type, boxes => function(boxes[0]));

    /// <summary>The same samples under another geometry of the same size.</summary>
    public static ImageSource WithGeometry(this ImageSource source, Geometry geometry) =>
        source.Held is { } held
            ? ImageSource.Of(held.WithGeometry(geometry))
            : Sources.Of(geometry, source.SampleType, source.Read, source.IsBlank);

    /// <summary>The same source, which shows each box that is read to a check.</summary>
    public static ImageSource CheckedBy(this ImageSource source, Action<Box, Image> check)
    {
        if (source.Held is not { } held)
            return Sources.Of(source.Geometry, source.SampleType, Read, source.IsBlank);
        check(Box.All(source.Size), held);
        return source;

        void Read(Box box, Image target, Execution execution)
        {
            source.Read(box, target, execution);
            check(box, target);
        }
    }

    /// <summary>A mask in which every sample is set.</summary>
    public static ImageSource Full(Geometry geometry) =>
        Sources.Of(geometry, SampleType.UInt8, (_, target, _) => ((Image<byte>)target).Samples.Fill(byte.MaxValue));

    /// <summary>The whole image, read by all the threads.</summary>
    public static Image ReadWhole(this ImageSource source, Execution execution)
    {
        if (source.Held is { } held)
            return held;
        var whole = Image.Uninitialized(source.SampleType, source.Geometry);
        source.ReadInPieces(Box.All(source.Size), whole, execution);
        return whole;
    }

    /// <summary>Reads a large box with all the threads.</summary>
    public static void ReadInPieces(this ImageSource source, Box box, Image target, Execution execution) =>
        source.EachPiece(box, execution, (piece, image) =>
        {
            if (image is null)
                Clear(piece, target, box);
            else
                image.CopyTo(piece, target, box);
        });

    /// <summary>
    /// Shows the pieces of a box to a function, from several threads. Each image is valid during its call, and is null
    /// where the piece is known to be all 0.
    /// </summary>
    public static void EachPiece(this ImageSource source, Box box, Execution execution, Action<Box, Image?> see)
    {
        var pieces = PiecesOf(source.Size);
        var touched = pieces.Touching(box);
        var alone = execution with { Progress = null, MaxThreads = 1 };
        ParallelLoop.For(touched.Count, execution, index =>
        {
            var piece = pieces[touched[index]].Within(box);
            if (source.IsBlank(piece))
            {
                see(piece, null);
                return;
            }

            using var rented = Rent(source.SampleType, piece.Size, out var image);
            source.Read(piece, image, alone);
            see(piece, image);
        });
    }

    /// <summary>An image that is not cleared, in memory of a pool until the result is disposed of.</summary>
    public static IDisposable Rent(SampleType type, ImageSize size, out Image image) =>
        type switch
        {
            SampleType.UInt8 => Rent<byte>(size, out image),
            SampleType.UInt16 => Rent<ushort>(size, out image),
            SampleType.Int16 => Rent<short>(size, out image),
            _ => Rent<float>(size, out image),
        };

    /// <summary>Sets a part of an image of a box to 0.</summary>
    public static void Clear(Box part, Image target, Box room)
    {
        int sample = target.SampleType.Bytes();
        var place = part.In(room);
        for (int z = place.Front; z < place.Back; z++)
        {
            int corner = (((z * room.Height) + place.Top) * room.Width) + place.Left;
            var rows = target.Bytes(corner, ((place.Height - 1) * room.Width) + place.Width);
            for (int y = 0; y < place.Height; y++)
                rows.Slice(y * room.Width * sample, place.Width * sample).Clear();
        }
    }

    private static IMemoryOwner<T> Rent<T>(ImageSize size, out Image image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var owner = MemoryPool<T>.Shared.Rent((int)size.Count);
        image = new Image<T>(owner.Memory[..(int)size.Count], new Geometry(size));
        return owner;
    }
}
