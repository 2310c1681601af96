using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Npy;

/// <summary>The samples of a .npy file, from an offset on.</summary>
internal sealed class NpyImage(InputFile file, NpyHeader header, long offset, ImageSize size, int channels)
    : StoredImage(file, new(size), channels, header.Type)
{
    public override string? WhyNotInSlabs =>
        header.IsFortranOrder
            ? "an array in Fortran order is not read in slabs; save it after numpy.ascontiguousarray"
            : null;

    public override long? BoxBytes => header.IsFortranOrder ? null : PlainBytes;

    public override void FillBox(ImageBuilder builder, Box box, int channel, Execution execution)
    {
        var layout = Layout;
        long sliceBytes = (long)layout.Size.Width * layout.Size.Height * layout.Channels * Type.Bytes;
        var rows = new PlainRows(File.Read, z => offset + (z * sliceBytes), layout.Size.Width, header.Order)
        {
            Stride = layout.Channels,
            Lane = channel,
        };
        rows.Fill(builder, box, execution);
    }

    public override void Fill(ImageBuilder builder, int start, int count, Execution execution)
    {
        var layout = Layout;
        if (!header.IsFortranOrder)
        {
            RawSamples.Read(
                File,
                offset + (start * layout.LayerSamples * layout.Channels * Type.Bytes),
                header.Order,
                (int)(count * layout.LayerSamples),
                layout.Channels,
                builder,
                execution
            );
            return;
        }

        for (int stored = 0; stored < layout.Channels; stored++)
        {
            // In Fortran's order a matrix is stored by columns.
            int channel = Matrices?.Dimension is { } n ? (stored % n * n) + (stored / n) : stored;
            RawSamples.ReadTransposed(
                File,
                offset + (stored * layout.Size.Count * Type.Bytes),
                header.Order,
                layout.Size,
                channel,
                builder,
                execution.Step(stored, layout.Channels)
            );
        }
    }
}
