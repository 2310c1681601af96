using System.Globalization;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Tiff;

/// <summary>Writes the OME-XML, in the schema of 2016-06, of one image whose planes are all in its file.</summary>
internal static class OmeWriter
{
    private const string Schema = "http://www.openmicroscopy.org/Schemas/OME/2016-06";

    public static bool IsAskedFor(string path) =>
        path.EndsWith(".ome.tif", StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(".ome.tiff", StringComparison.OrdinalIgnoreCase);

    /// <summary>The description of an image with so many samples to a page.</summary>
    public static string Format(ImageLayout image, int samples)
    {
        int pagesPerSlice = image.Channels / samples;
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        text.WriteLine("""<?xml version="1.0" encoding="UTF-8"?>""");
        text.WriteLine(
            $"""<OME xmlns="{Schema}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="{Schema} {Schema}/ome.xsd" Creator="Filum">"""
        );
        text.Write("""<Image ID="Image:0"><Pixels ID="Pixels:0" DimensionOrder="XYCZT" """);
        text.Write($"""Type="{(image.SampleType == SampleType.Float32 ? "float" : image.SampleType.Name())}" """);
        text.Write(
            $"""SizeX="{image.Size.Width}" SizeY="{image.Size.Height}" SizeZ="{image.Size.Depth}" SizeC="{image.Channels}" SizeT="{image.Frames}" """
        );
        foreach (var (axis, distance) in StatedDistances(image))
        {
            text.Write(
                $"""PhysicalSize{axis}="{HeaderText.Join("", distance)}" PhysicalSize{axis}Unit="{UnitOf(image.Geometry.Spacing)}" """
            );
        }
        text.WriteLine(
            $"""Interleaved="{(samples > 1 ? "true" : "false")}" BigEndian="{(BitConverter.IsLittleEndian ? "false" : "true")}">"""
        );
        for (int channel = 0; channel < pagesPerSlice; channel++)
            text.WriteLine($"""<Channel ID="Channel:0:{channel}" SamplesPerPixel="{samples}"/>""");
        text.WriteLine($"""<TiffData IFD="0" PlaneCount="{(long)pagesPerSlice * image.Size.Depth * image.Frames}"/>""");
        text.Write("</Pixels></Image></OME>");
        return text.ToString();
    }

    public static IEnumerable<string> Caveats(Spacing spacing) =>
        Units.Normalize(spacing.Unit) is { } unit && !Units.IsKnown(unit)
            ? [$"OME-TIFF cannot name the unit {spacing.Unit}, so the spacing is written without one."]
            : [];

    private static IEnumerable<(char Axis, double Distance)> StatedDistances(ImageLayout image) =>
        image.Geometry.Spacing is var spacing && spacing == Spacing.Pixels
            ? []
            : "XYZ".Zip(Grids.Distances(spacing)).Take(image.Size.IsVolume || spacing.Z != 1 ? 3 : 2);

    /// <summary>As character references, since a TIFF's text is ASCII.</summary>
    private static string UnitOf(Spacing spacing) =>
        Units.Normalize(spacing.Unit) switch
        {
            "um" => "&#181;m",
            "angstrom" => "&#197;",
            "inch" => "in",
            { } unit when Units.IsKnown(unit) => unit,
            _ => "reference frame",
        };
}
