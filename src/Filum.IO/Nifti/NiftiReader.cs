using System.Globalization;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using static Filum.IO.Nifti.NiftiHeader;

namespace Filum.IO.Nifti;

/// <summary>Finds the samples that a NIfTI header describes.</summary>
internal static class NiftiReader
{
    public static StoredImage Open(InputFile file, NiftiHeader header, DataFiles samples)
    {
        long code = header.Integer(DataType);
        long offset = header.DataOffset();
        var array = new StoredArray(file, AxesOf(header, code, file.HoldsMatrices), NiftiTypes.Of(code));
        var geometry = NiftiSpace.Read(file, header, array.Size) with { Source = Grids.ViewersConvertUnit };
        var scaling = code is NiftiTypes.Rgb or NiftiTypes.Rgba ? null : ScalingOf(file, header);
        var image = array.Open(geometry, header.Order, samples, OpenPayload, scaling);
        int channels = image.Layout.Channels;
        image.Matrices = (header.IsAnalyze || image.IsColor ? 0 : header.Integer(IntentCode), channels) switch
        {
            (NiftiTypes.SymmetricMatrixIntent, 3 or 6) => MatrixLayout.For(channels, EntryOrder.Lower),
            (NiftiTypes.MatrixIntent, 4 or 9) when header.Real(IntentParameter, 0) == header.Real(IntentParameter, 1) =>
                MatrixLayout.For(channels, EntryOrder.Full),
            _ => null,
        };
        return image;

        Payload OpenPayload(InputFile data, long length)
        {
            // Bare samples may start like a gzip file by chance.
            bool isBare = header.IsPair && data.Length == offset + length && !NiftiPair.IsGzipName(data.Name);
            return !isBare && Decompressor.IsGzip(data, 0)
                ? new CompressedPayload(data, 0, Codec.Gzip, offset, length)
                : new RawPayload(data, 0, offset, length);
        }
    }

    private static Axis[] AxesOf(NiftiHeader header, long code, bool holdsMatrices)
    {
        long count = header.Integer(Dim);
        long intent = header.IsAnalyze ? 0 : header.Integer(IntentCode);
        if (count is < 1 or > 7)
            throw InputFile.Damaged($"its header states {count} axes");
        if (intent is >= 3000 and < 3100)
        {
            throw new InvalidDataException(
                "This is CIFTI, which holds values on surfaces and no image. Export its volume as NIfTI."
            );
        }
        if (header.IsAnalyze && code is NiftiTypes.Rgb or NiftiTypes.Rgba)
        {
            throw new InvalidDataException(
                "Analyze 7.5 in color is not supported, because programs order its colors differently. Save it as NIfTI."
            );
        }
        long Side(int axis) => axis <= count ? header.Integer(Dim, axis) : 1;
        bool isColor = (intent, Side(5)) is (NiftiTypes.RgbIntent, 3) or (NiftiTypes.RgbaIntent, 4);
        Axis[] axes =
        [
            .. Enumerable
                .Range(1, (int)count)
                .Select(axis => new Axis(
                    axis switch
                    {
                        4 => holdsMatrices && (Side(4), Side(5)) is (6, 1) ? AxisRole.Channel : AxisRole.Frame,
                        5 => isColor ? AxisRole.Color : AxisRole.Channel,
                        _ => AxisRole.Space,
                    },
                    Side(axis)
                )),
        ];
        return code is NiftiTypes.Rgb or NiftiTypes.Rgba
            ? [new(AxisRole.Color, code == NiftiTypes.Rgb ? 3 : 4), .. axes]
            : axes;
    }

    /// <summary>A slope of 0 or NaN means none. SPM keeps its factor at the same place in Analyze files.</summary>
    private static Scaling? ScalingOf(InputFile file, NiftiHeader header)
    {
        double slope = header.Real(Slope);
        double intercept = header.Real(Intercept);
        if (header.IsAnalyze && !double.IsFinite(intercept))
            intercept = 0;
        if (slope == 0 || !double.IsFinite(slope) || (slope, intercept) is (1, 0))
            return null;
        if (!double.IsFinite(intercept))
            throw InputFile.Damaged("it has a scl_slope, but its scl_inter is no finite number");
        file.Note(
            string.Create(
                CultureInfo.InvariantCulture,
                $"The stored values were scaled as the header asks: times {header.Decimal(Slope)}, plus {intercept:G9}."
            )
        );
        return new(slope, intercept);
    }
}
