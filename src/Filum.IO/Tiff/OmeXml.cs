using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>Reads the elements of OME-XML, whatever the namespace of its version.</summary>
internal static class OmeXml
{
    /// <summary>OME's own elements go less than half as deep. Loading a deep document takes quadratic time.</summary>
    private const int MaxDepth = 64;

    /// <summary>Whether a text is OME-XML. Asking does not load the XML reader.</summary>
    public static bool Matches(string text) =>
        text.AsSpan().TrimStart("\uFEFF \t\r\n").StartsWith('<')
        && (text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME ", StringComparison.Ordinal));

    public static XElement Parse(string text)
    {
        try
        {
            using (var trial = Reader())
            {
                while (trial.Read())
                {
                    if (trial.Depth > MaxDepth)
                        throw InputFile.Damaged($"its OME description is nested more than {MaxDepth} deep");
                }
            }
            using var reader = Reader();
            return XElement.Load(reader);
        }
        catch (Exception exception) when (exception is XmlException or ArgumentException)
        {
            throw InputFile.Damaged("its OME description is not well-formed XML");
        }

        XmlReader Reader() =>
            XmlReader.Create(
                new StringReader(text.TrimStart('\uFEFF').Trim()),
                new() { DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false }
            );
    }

    public static IEnumerable<XElement> Children(this XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    public static string? Text(this XElement element, string attribute) => (string?)element.Attribute(attribute);

    public static int? Count(this XElement element, string attribute) =>
        element.Text(attribute) is not { } text ? null
        : int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value
        : throw InputFile.Damaged($"{attribute} in its OME description is not a count");
}
