using Filum.Imaging;
using Filum.IO.Reading;
using static Filum.IO.Nifti.NiftiHeader;

namespace Filum.IO.Nifti;

/// <summary>
/// Writes NIfTI-1, or NIfTI-2 where the image came from such a file or is beyond the numbers of the first.
/// </summary>
internal static class NiftiWriter
{
    public static NiftiHeader HeaderOf(ImageLayout image, bool isPair)
    {
        var geometry = NiftiSpace.InKnownUnit(image.Geometry);
        var size = image.Size;
        var spacing = geometry.Spacing;
        var source = geometry.Placement?.Source as NiftiSpace.Source;
        bool isWide =
            new[] { size.Width, size.Height, size.Depth, image.Frames }.Max() > short.MaxValue
            || !new[] { spacing.X, spacing.Y, spacing.Z }.All(distance => float.IsNormal((float)distance))
            || geometry.Affine()?.Any(value => float.IsInfinity((float)value)) == true;
        var header = new NiftiHeader(isWide || source?.Header.IsVersion2 == true, isPair);

        bool isRgb = IsRgb(image);
        int vector = isRgb ? 1 : image.Channels;
        long[] dim =
        [
            vector > 1 ? 5
            : image.Frames > 1 ? 4
            : size.IsVolume || source?.Header.Integer(Dim) > 2 || spacing.Z != 1 ? 3
            : 2,
            size.Width,
            size.Height,
            size.Depth,
            image.Frames,
            vector,
            1,
            1,
        ];
        for (int i = 0; i < dim.Length; i++)
        {
            header.Set(Dim, dim[i], i);
            header.SetReal(PixDim, 1, i);
        }

        header.Set(DataType, isRgb ? NiftiTypes.Rgb : NiftiTypes.CodeOf(StoredType.Of(image.SampleType)));
        header.Set(BitsPerVoxel, isRgb ? 24 : 8 * image.SampleType.Bytes());
        header.SetReal(Slope, 1);
        if (vector > 1)
            header.Set(IntentCode, image.IsColor ? NiftiTypes.RgbIntent : NiftiTypes.VectorIntent);

        if (image.Matrices is { HasMask: false } layout)
        {
            header.Set(
                IntentCode,
                layout.Order == EntryOrder.Full ? NiftiTypes.MatrixIntent : NiftiTypes.SymmetricMatrixIntent
            );
            for (int i = 0; i < (layout.Order == EntryOrder.Full ? 2 : 1); i++)
                header.SetReal(IntentParameter, layout.Dimension, i);
        }

        NiftiSpace.Write(header, geometry);
        return header;
    }

    /// <summary>Whether colors are stored as pixels of three bytes. Other channels follow one another.</summary>
    public static bool IsRgb(ImageLayout image) => image is { IsColor: true, SampleType: SampleType.UInt8 };
}
