using System.Globalization;
using Filum.Measurement;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>
/// A network as tables. Sizes have six significant digits, and positions three decimals. What is undefined is an empty
/// cell.
/// </summary>
internal static class NetworkTables
{
    public static TableProduct Branches(Network network)
    {
        bool isVolume = network.Geometry.Size.IsVolume;
        return new(
            [
                "branch",
                "start_node",
                "end_node",
                "length",
                "width",
                "tortuosity",
                "orientation",
                .. isVolume ? ["elevation"] : Array.Empty<string>(),
                "chord",
                .. Axes(network, "start_"),
                .. Axes(network, "end_"),
                "start_kind",
                "end_kind",
            ],
            [
                .. network.Branches.Select(branch =>
                    (object[])
                        [
                            branch.Index,
                            branch.Start.Index,
                            branch.End.Index,
                            Size(branch.Length),
                            Size(branch.Width),
                            Size(branch.Tortuosity),
                            Decimals(branch.Orientation),
                            .. isVolume ? [Decimals(branch.Elevation)] : Array.Empty<object>(),
                            Size(branch.Chord),
                            .. Place(network, branch.Points[0]),
                            .. Place(network, branch.Points[^1]),
                            Kind(branch.Start),
                            Kind(branch.End),
                        ]
                ),
            ]
        );
    }

    public static TableProduct Nodes(Network network) =>
        new(
            ["node", "kind", "degree", .. Axes(network, "")],
            [
                .. network.Nodes.Select(node =>
                    (object[])[node.Index, Kind(node), node.Degree, .. Place(network, node.Position)]
                ),
            ]
        );

    /// <summary>What turns the positions into the unit of the sizes.</summary>
    public static TableProduct Scale(Network network, string unit)
    {
        var spacing = network.Geometry.Spacing;
        string[] axes = Axes(network, "spacing_");
        return new(
            ["unit", .. axes],
            [
                [unit, .. new object[] { spacing.X, spacing.Y, spacing.Z }[..axes.Length]],
            ]
        );
    }

    private static string[] Axes(Network network, string prefix) =>
        network.Geometry.Size.IsVolume ? [$"{prefix}x", $"{prefix}y", $"{prefix}z"] : [$"{prefix}x", $"{prefix}y"];

    private static object[] Place(Network network, Position at) =>
        network.Geometry.Size.IsVolume
            ? [Decimals(at.X), Decimals(at.Y), Decimals(at.Z)]
            : [Decimals(at.X), Decimals(at.Y)];

    private static string Kind(Node node) => node.Kind.ToString().ToLowerInvariant();

    private static object Size(double? value) =>
        Cell(
            value is { } number
                ? double.Parse(number.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                : null
        );

    /// <summary>Adding zero turns a negative zero into a plain one.</summary>
    private static object Decimals(double? value) => Cell(value is { } number ? Math.Round(number, 3) + 0.0 : null);

    private static object Cell(object? value) => value ?? "";
}
