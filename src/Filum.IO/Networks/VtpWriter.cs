using System.Globalization;
using System.Text;
using System.Xml;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// Writes a network as VTK's XML PolyData, in world coordinates: a vertex for each spot, and a polyline for each
/// branch. Each line has its own end points, because the lines that meet at a junction differ in width.
/// </summary>
internal static class VtpWriter
{
    public static void Write(TextWriter text, Network network, Table branches)
    {
        var spots = network.Nodes.Where(node => node.Kind == NodeKind.Spot).ToList();
        var points = spots
            .Select(spot => (spot.Position, Width: 2 * spot.Radius))
            .Concat(
                network.Branches.SelectMany(branch =>
                    branch.Points.Zip(branch.Widths, (position, width) => (Position: position, Width: width))
                )
            )
            .ToList();
        XmlText.Write(text, xml =>
        {
            xml.Start("VTKFile", ("type", "PolyData"), ("version", "1.0"), ("byte_order", "LittleEndian"));
            xml.Start("PolyData");
            xml.Start("FieldData");
            WriteWord(xml, "unit", network.Unit);
            if (network.Geometry.Placement is not null)
                WriteWord(xml, "SPACE", "RAS");
            xml.WriteEndElement();

            xml.Start(
                "Piece",
                ("NumberOfPoints", $"{points.Count}"),
                ("NumberOfVerts", $"{spots.Count}"),
                ("NumberOfLines", $"{branches.Count}")
            );
            xml.Start("PointData", ("Scalars", "radius"));
            WriteArray(xml, "radius", "Float64", points.Select(point => point.Width / 2));
            WriteArray(xml, "width", "Float64", points.Select(point => point.Width));
            xml.WriteEndElement();
            WriteCellData(xml, branches, spots.Count);

            xml.Start("Points");
            var places = points.Select(point => network.InWorld(point.Position));
            WriteArray(xml, "Points", "Float64", places.SelectMany(at => new[] { at.X, at.Y, at.Z }), components: 3);
            xml.WriteEndElement();
            WriteCells(xml, "Verts", 0, spots.Select(_ => 1));
            WriteCells(xml, "Lines", spots.Count, network.Branches.Select(branch => branch.Points.Count));
        });
    }

    /// <summary>The columns of numbers. Vertices come before lines, and have NaN as any empty cell does.</summary>
    private static void WriteCellData(XmlWriter xml, Table branches, int spots)
    {
        xml.Start("CellData");
        foreach (var (column, name) in branches.Columns.Index())
        {
            object[] cells = [.. branches.Select(row => row[column])];
            if (cells.Any(cell => cell is string and not ""))
                continue;
            var numbers = cells.Select(cell =>
                cell is "" ? double.NaN : Convert.ToDouble(cell, CultureInfo.InvariantCulture)
            );
            WriteArray(xml, name, "Float64", Enumerable.Repeat(double.NaN, spots).Concat(numbers));
        }

        xml.WriteEndElement();
    }

    /// <summary>Cells whose points follow each other from a first one.</summary>
    private static void WriteCells(XmlWriter xml, string kind, int first, IEnumerable<int> sizes)
    {
        List<double> offsets = [];
        int count = 0;
        foreach (int size in sizes)
        {
            count += size;
            offsets.Add(count);
        }

        xml.Start(kind);
        WriteArray(xml, "connectivity", "Int64", Enumerable.Range(first, count).Select(point => (double)point));
        WriteArray(xml, "offsets", "Int64", offsets);
        xml.WriteEndElement();
    }

    private static void WriteArray(
        XmlWriter xml,
        string name,
        string type,
        IEnumerable<double> values,
        int components = 1
    )
    {
        xml.Start(
            "DataArray",
            ("type", type),
            ("Name", name),
            ("NumberOfComponents", $"{components}"),
            ("format", "ascii")
        );
        foreach (double value in values)
            xml.WriteString(double.IsNaN(value) ? "nan " : FormattableString.Invariant($"{value:G10} "));
        xml.WriteEndElement();
    }

    /// <summary>VTK lists the bytes of a string, and a 0.</summary>
    private static void WriteWord(XmlWriter xml, string name, string word)
    {
        xml.Start("Array", ("type", "String"), ("Name", name), ("NumberOfTuples", "1"), ("format", "ascii"));
        xml.WriteString(string.Join(' ', Encoding.UTF8.GetBytes(word).Append(byte.MinValue)));
        xml.WriteEndElement();
    }
}
