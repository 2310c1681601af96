using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>--connectivity</c>.</summary>
internal static class Connectivity
{
    public static readonly Parameter<int> Parameter = new(
        "connectivity",
        ParameterKind.Choice,
        "4|8|6|18|26",
        "Which neighbors touch: 4 or 8 in 2D, and 6, 18 or 26 in 3D. By default 8 or 26, so that corners do.",
        "4 or 8, or for a volume 6, 18 or 26",
        text =>
            Parameters.Within<int>(text, new(0)) is (4 or 8 or 6 or 18 or 26) and var number
                ? number
                : throw new FormatException()
    )
    {
        Choices = ["4", "8", "6", "18", "26"],
    };

    /// <summary>The value, once it is known to suit the input.</summary>
    public static int Of(OperationContext context)
    {
        var size = context.Input.Size;
        int connectivity = context.Arguments.GetOrChoose(Parameter, () => size.IsVolume ? 26 : 8);
        return size.IsVolume == connectivity is not (4 or 8)
            ? connectivity
            : throw new UsageException(
                size.IsVolume
                    ? $"{connectivity} is for 2D images, and the input is a {size} volume. Give 6, 18 or 26."
                    : $"{connectivity} is for volumes, and the input is 2D. Give 4 or 8.",
                Parameter
            );
    }
}
