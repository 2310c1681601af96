using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Nrrd;

/// <summary>What each axis of a NRRD array stands for.</summary>
internal static class NrrdAxes
{
    /// <summary>
    /// The directions decide which axes are space; without them the kinds, then the spacings, then the order.
    /// </summary>
    public static Axis[] Of(InputFile file, NrrdHeader header, double[]?[]? directions)
    {
        long[] sizes = header.Sizes;
        string[] kinds =
        [
            .. (header.Fields.Words("kinds", sizes.Length) ?? [.. sizes.Select(_ => "none")]).Select(kind =>
                kind.ToLowerInvariant()
            ),
        ];
        AxisRole?[] roles = [.. kinds.Select((kind, axis) => OfKind(file, kind, sizes[axis]))];
        if (directions is not null)
            ApplyDirections(header, roles, directions);
        else
            Guess(file, header, roles);

        // ITK calls all four axes of a time series space.
        int spatial = 0;
        return
        [
            .. roles.Select(
                (role, axis) =>
                    new Axis(
                        role is null or AxisRole.Space
                            ? ++spatial == 4
                                ? AxisRole.Frame
                                : AxisRole.Space
                            : role.Value,
                        sizes[axis]
                    )
            ),
        ];
    }

    private static AxisRole? OfKind(InputFile file, string kind, long size)
    {
        if (kind is "hsv-color" or "xyz-color" or "4-color" or "complex")
            file.Note($"The channels are of the kind {kind}, and were not converted.");
        return kind switch
        {
            "none" or "???" => null,
            "domain" or "space" => AxisRole.Space,
            "time" => AxisRole.Frame,
            "rgb-color" or "3-color" or "rgba-color" => size == (kind == "rgba-color" ? 4 : 3)
                ? AxisRole.Color
                : throw InputFile.Damaged($"its axis of the kind {kind} has {size} samples"),
            "list"
            or "point"
            or "vector"
            or "covariant-vector"
            or "normal"
            or "stub"
            or "scalar"
            or "complex"
            or "quaternion"
            or "2-vector"
            or "3-vector"
            or "4-vector"
            or "3-gradient"
            or "3-normal"
            or "hsv-color"
            or "xyz-color"
            or "4-color" => AxisRole.Channel,
            _ => LayoutOf(kind) is not null
                ? AxisRole.Channel
                : throw InputFile.Damaged($"its header has the unknown kind {HeaderText.Quote(kind)}"),
        };
    }

    /// <summary>The layout that a kind stands for, if it is one of matrices.</summary>
    public static MatrixLayout? LayoutOf(string kind) =>
        kind.ToLowerInvariant() is ['2' or '3', 'd', '-', .. var rest]
        && rest is "matrix" or "masked-matrix" or "symmetric-matrix" or "masked-symmetric-matrix"
            ? new(
                kind[0] - '0',
                rest.Contains("symmetric", StringComparison.Ordinal) ? EntryOrder.Upper : EntryOrder.Full,
                rest.StartsWith("masked", StringComparison.Ordinal)
            )
            : null;

    public static string KindOf(MatrixLayout layout) =>
        $"{layout.Dimension}D-{(layout.HasMask ? "masked-" : "")}{(layout.Order == EntryOrder.Full ? "" : "symmetric-")}matrix";

    private static void ApplyDirections(NrrdHeader header, AxisRole?[] roles, double[]?[] directions)
    {
        bool isVolume = directions.Count(direction => direction is not null) >= 3;
        for (int axis = 0; axis < roles.Length; axis++)
        {
            roles[axis] = (directions[axis], roles[axis]) switch
            {
                ([0, 0, 0, not 0], _) or (_, AxisRole.Frame) => AxisRole.Frame,
                (not null, AxisRole.Color) => throw InputFile.Damaged("its axis of colors has a direction in space"),
                (not null, _) => AxisRole.Space,
                (null, AxisRole.Space) => isVolume || header.Sizes[axis] == 1
                    ? AxisRole.Frame
                    : throw InputFile.Damaged("one of its axes in space has no direction"),
                (null, var role) => role ?? AxisRole.Channel,
            };
        }
    }

    private static void Guess(InputFile file, NrrdHeader header, AxisRole?[] roles)
    {
        double[]? spacings = header.Fields.Numbers("spacings", roles.Length);
        int Open() => roles.Count(role => role is null or AxisRole.Space);
        for (int axis = 0; axis < roles.Length; axis++)
        {
            bool othersAreSpace = roles.Count(role => role == AxisRole.Space) >= 3;
            bool lacksSpacing =
                spacings is not null
                && double.IsNaN(spacings[axis])
                && spacings.Count(double.IsFinite) >= (axis == 0 ? 2 : 3);
            if (
                roles[axis] is null
                && (
                    othersAreSpace
                    || lacksSpacing
                    || (axis == 0 && Open() > 3 && header.Sizes[0] <= 4 && spacings is null)
                )
            )
            {
                roles[axis] = AxisRole.Channel;
                file.Note(
                    $"The header does not say what its axis {axis} of {header.Sizes[axis]} samples is. It was taken for channels."
                );
            }
        }

        if (roles is [null, _, _] && header.Sizes[0] is 3 or 4 && spacings is null && Open() == 3)
        {
            file.Note(
                $"The header does not say what its axis 0 of {header.Sizes[0]} samples is. It was taken for x, not for channels."
            );
        }
    }
}
