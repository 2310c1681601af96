using System.Xml;
using System.Xml.Linq;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// A graph, a node or an edge of a GraphML file. Its data are known by their names, whatever their keys.
/// </summary>
internal sealed class GraphMlElement
{
    private readonly XElement element;

    /// <param name="element">The element, read with its line.</param>
    /// <param name="names">The name of each key.</param>
    public GraphMlElement(XElement element, IReadOnlyDictionary<string, string> names)
    {
        this.element = element;
        foreach (var data in Children(element, "data"))
        {
            if (names.TryGetValue(data.Attribute("key")?.Value ?? "", out string? name))
                Data[name] = data.Value;
        }
    }

    public Dictionary<string, string> Data { get; } = [];

    public static IEnumerable<XElement> Children(XContainer parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    public string Attribute(string name) => element.Attribute(name)?.Value ?? throw Wrong($"has no {name}");

    public double Number(string name) =>
        NetworkHeader.Parse(Text(name)) ?? throw Wrong($"has a value of {name} that is not a finite number");

    /// <summary>A number that cannot be negative; null where there is none.</summary>
    public double? Size(string name) =>
        !Data.ContainsKey(name) ? null
        : Number(name) is >= 0 and var size ? size
        : throw Wrong($"has a negative {name}");

    public double[] Numbers(string name) =>
        NetworkHeader.ParseList(Text(name)) ?? throw Wrong($"has a value in {name} that is not a finite number");

    public Position Position(string prefix, bool isVolume) =>
        new(Number($"{prefix}x"), Number($"{prefix}y"), isVolume ? Number($"{prefix}z") : 0);

    public InvalidDataException Wrong(string fault) =>
        new($"Line {((IXmlLineInfo)element).LineNumber}: this {element.Name.LocalName} {fault}.");

    private string Text(string name) => Data.GetValueOrDefault(name) ?? throw Wrong($"has no {name}");
}
