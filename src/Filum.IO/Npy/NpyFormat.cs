using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Writing;

namespace Filum.IO.Npy;

/// <summary>
/// NumPy's .npy. An array does not name its axes, so they are guessed from its shape; where the guess would be wrong
/// for a file that Filum writes, a comment in the header names them. The letter c is channels, s is colors, and mm a
/// matrix.
/// </summary>
internal sealed class NpyFormat() : SlabFormat("NumPy", ".npy")
{
    internal override bool HoldsMatrices(MatrixLayout layout) => layout is { Order: EntryOrder.Full, HasMask: false };

    public override OutputPlan Plan(string path, ImageLayout layout)
    {
        var size = layout.Size;
        string axes =
            (size.IsVolume ? "zyx" : "yx")
            + (
                layout.IsColor ? "s"
                : layout.Matrices is { } matrices && HoldsMatrices(matrices) ? "mm"
                : layout.Channels > 1 ? "c"
                : ""
            );
        long[] shape =
        [
            .. axes.Select(axis =>
                axis switch
                {
                    'z' => size.Depth,
                    'y' => size.Height,
                    'x' => size.Width,
                    'm' => layout.Matrices!.Dimension,
                    _ => layout.Channels,
                }
            ),
        ];
        var header = new NpyHeader(
            StoredType.Of(layout.SampleType),
            ByteOrder.Native,
            IsFortranOrder: false,
            shape,
            GuessAxes(shape, holdsMatrices: false) == axes ? null : axes
        );
        return new(path, OutputPlan.BytesOf(header.Write));
    }

    internal override bool Recognizes(ReadOnlySpan<byte> start) => start.StartsWith(NpyHeader.Magic);

    public override StoredImage Open(InputFile file)
    {
        var header = NpyHeader.Read(file, out long offset);
        string axes = header.Axes ?? GuessAxes(header.Shape, file.HoldsMatrices);
        if (
            axes.Length != header.Shape.Length
            || (axes.EndsWith('s') && header.Shape[^1] != 3)
            || (axes.EndsWith('m') && header.Shape is not ([.., 2, 2] or [.., 3, 3]))
        )
        {
            throw InputFile.Damaged("the axes that its header names do not fit its shape");
        }
        long Side(char axis) => axes.Contains(axis) ? header.Shape[axes.IndexOf(axis)] : 1;
        var size = file.CheckSize(Side('x'), Side('y'), Side('z'), Side('c'));
        int channels = (int)(Side('c') * Side('s') * Side('m') * Side('m'));
        file.Require(offset, size.Count * header.Type.Bytes * channels);
        file.ChooseFrame(1);
        if (header.Axes is null && header.Shape is [_, _, <= 4] or [_, _, _, > 1])
        {
            string channelWords =
                axes.EndsWith('m') ? "of matrices"
                : axes.EndsWith('s') ? "in red, green and blue"
                : channels == 1 ? "of one channel"
                : $"of {channels} channels";
            file.Note(
                $"The array of shape ({string.Join(", ", header.Shape)}) was taken for a {size} {(size.IsVolume ? "volume" : "image")} {channelWords}."
            );
        }

        return new NpyImage(file, header, offset, size, channels)
        {
            IsColor = axes.EndsWith('s'),
            Matrices = axes.EndsWith('m') ? new((int)Side('m'), EntryOrder.Full) : null,
        };
    }

    private static string GuessAxes(long[] shape, bool holdsMatrices) =>
        shape switch
        {
            [_, _, _, 2, 2] or [_, _, _, 3, 3] => "zyxmm",
            [_, 2, 2] or [_, 3, 3] or [_, _, 2, 2] or [_, _, 3, 3] when holdsMatrices => "yxmm"[^shape.Length..],
            [_, _] or [_, _, _] or [_, _, _, _] when holdsMatrices => "zyxc"[^shape.Length..],
            [_] => "x",
            [_, _] => "yx",
            [_, _, 3] => "yxs",
            [> 4, > 4, <= 4] => "yxc",
            [_, _, _] => "zyx",
            [_, _, _, 3] => "zyxs",
            [_, _, _, _] => "zyxc",
            _ => throw new InvalidDataException(
                $"The array has {shape.Length} axes. Save it as (y, x), (z, y, x), (y, x, channel) or (z, y, x, channel)."
            ),
        };
}
