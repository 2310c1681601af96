using System.Text;
using Filum.IO.Dicom;

namespace Filum.IO.Tests;

/// <summary>Builds small DICOM files in the default transfer syntax.</summary>
internal static class DicomFiles
{
    public const string Name = "Example";
    public const string Id = "ID0815";

    /// <summary>
    /// An axial CT slice of 2x1 pixels that both have a value. Other attributes are text, words or bytes.
    /// </summary>
    public static byte[] Slice(double z, ushort value, params (DicomTag Tag, object Value)[] others)
    {
        SortedDictionary<DicomTag, object> attributes = new()
        {
            [DicomTag.Modality] = "CT",
            [DicomTag.PatientName] = $"{Name}^Patient",
            [DicomTag.PatientId] = Id,
            [DicomTag.Series] = "1.2",
            [DicomTag.Position] = FormattableString.Invariant($@"0\0\{z}"),
            [DicomTag.Orientation] = @"1\0\0\0\1\0",
            [DicomTag.Rows] = 1,
            [DicomTag.Columns] = 2,
            [DicomTag.PixelSpacing] = @"0.5\0.5",
            [DicomTag.BitsAllocated] = 16,
            [DicomTag.Pixels] = (byte[])[.. BitConverter.GetBytes(value), .. BitConverter.GetBytes(value)],
        };
        foreach (var (tag, other) in others)
            attributes[tag] = other;
        return
        [
            .. new byte[128],
            .. "DICM"u8,
            .. attributes.Where(one => one.Value is not null).SelectMany(one => Element(one.Key, one.Value)),
        ];
    }

    public static byte[] Element(DicomTag tag, object value, uint? length = null)
    {
        byte[] bytes = value switch
        {
            string text => Encoding.Latin1.GetBytes(text.Length % 2 == 0 ? text : text + " "),
            int word => BitConverter.GetBytes((ushort)word),
            _ => (byte[])value,
        };
        return
        [
            .. BitConverter.GetBytes((ushort)((uint)tag >> 16)),
            .. BitConverter.GetBytes((ushort)tag),
            .. BitConverter.GetBytes(length ?? (uint)bytes.Length),
            .. bytes,
        ];
    }
}
