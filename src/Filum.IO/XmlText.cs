using System.Xml;

namespace Filum.IO;

/// <summary>What the writers of XML share.</summary>
internal static class XmlText
{
    /// <summary>Writes a document, indented and with the same line ends on every system.</summary>
    public static void Write(TextWriter text, Action<XmlWriter> write)
    {
        using (var xml = XmlWriter.Create(text, new() { Indent = true, NewLineChars = "\n" }))
        {
            xml.WriteStartDocument();
            write(xml);
            xml.WriteEndDocument();
        }

        text.WriteLine();
    }

    /// <summary>Starts an element in the namespace of its parent.</summary>
    public static void Start(
        this XmlWriter xml,
        string name,
        params ReadOnlySpan<(string Name, string Value)> attributes
    )
    {
        xml.WriteStartElement(name);
        foreach (var attribute in attributes)
            xml.WriteAttributeString(attribute.Name, attribute.Value);
    }

    /// <summary>A unit comes from a file's header, and may hold characters that XML cannot.</summary>
    public static string Legal(string words) => string.Concat(words.Where(XmlConvert.IsXmlChar));
}
