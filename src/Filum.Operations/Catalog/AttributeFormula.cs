using System.Globalization;
using System.Text.RegularExpressions;
using Filum.Trees;

namespace Filum.Operations.Catalog;

/// <summary>
/// An attribute as a user names it: one of the tree's own, or arithmetic on them with + − * / and brackets.
/// </summary>
internal sealed partial class AttributeFormula
{
    private const int MostTokens = 200;

    private static readonly OrderedDictionary<string, Func<ComponentTree, Execution, double[]>> Attributes = new()
    {
        ["area"] = (tree, _) => tree.Area(),
        ["level"] = (tree, _) => tree.Level(),
        ["height"] = (tree, _) => tree.Height(),
        ["volume"] = (tree, _) => tree.Volume(),
        ["perimeter"] = ShapeAttributes.Perimeter,
        ["compactness"] = ShapeAttributes.Compactness,
        ["elongation"] = ShapeAttributes.Elongation,
        ["circularity"] = ShapeAttributes.Circularity,
        ["noncompactness"] = ShapeAttributes.Noncompactness,
        ["gradient"] = ShapeAttributes.Gradient,
        ["context"] = (tree, execution) => tree.Context(execution: execution),
    };

    private readonly Queue<string> tokens;
    private readonly List<string> names = [];
    private readonly Term whole;

    /// <exception cref="FormatException">The text is no formula.</exception>
    public AttributeFormula(string text)
    {
        Text = text.Trim().ToLowerInvariant();
        tokens = new(Token().Matches(Text).Select(match => match.Value));
        whole = tokens.Count <= MostTokens ? Sum() : throw new FormatException();
        if (tokens.Count > 0 || names.Count == 0)
            throw new FormatException();
    }

    /// <summary>A value at one node, from the attributes in the order of <see cref="Names"/>.</summary>
    private delegate double Term(double[][] attributes, int node);

    public static IReadOnlyList<string> AllNames => Attributes.Keys;

    public string Text { get; }

    /// <summary>The tree's own attributes that it uses.</summary>
    public IReadOnlyList<string> Names => names;

    /// <summary>Whether it does arithmetic on the samples.</summary>
    public bool NeedsFiniteSamples => names.Any(name => name is "height" or "volume" or "gradient" or "context");

    public double[] Of(ComponentTree tree, Execution execution)
    {
        double[][] attributes = [.. names.Select((name, i) => Attributes[name](tree, execution.Step(i, names.Count)))];
        if (Text == names[0])
            return attributes[0];
        double[] values = new double[tree.NodeCount];
        for (int node = 0; node < values.Length; node++)
            values[node] = whole(attributes, node);
        return values;
    }

    [GeneratedRegex(@"[a-z]+|[0-9.]+(e[-+]?[0-9]+)?|\S")]
    private static partial Regex Token();

    private bool Take(string token) => tokens.TryPeek(out string? next) && next == token && tokens.TryDequeue(out _);

    private Term Sum()
    {
        var sum = Product();
        while (tokens.TryPeek(out string? sign) && (Take("+") || Take("-")))
        {
            var left = sum;
            var right = Product();
            sum =
                sign == "+"
                    ? (all, node) => left(all, node) + right(all, node)
                    : (all, node) => left(all, node) - right(all, node);
        }

        return sum;
    }

    private Term Product()
    {
        var product = Factor();
        while (tokens.TryPeek(out string? sign) && (Take("*") || Take("/")))
        {
            var left = product;
            var right = Factor();
            product =
                sign == "*"
                    ? (all, node) => left(all, node) * right(all, node)
                    : (all, node) => left(all, node) / right(all, node);
        }

        return product;
    }

    private Term Factor()
    {
        if (Take("-"))
            return Factor() is var negated ? (all, node) => -negated(all, node) : negated;
        if (Take("("))
            return Sum() is var inner && Take(")") ? inner : throw new FormatException();
        string token = tokens.TryDequeue(out string? next) ? next : throw new FormatException();
        if (!Attributes.ContainsKey(token))
        {
            return double.TryParse(token, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                ? (_, _) => number
                : throw new FormatException();
        }
        if (!names.Contains(token))
            names.Add(token);
        int index = names.IndexOf(token);
        return (all, node) => all[index][node];
    }
}
