using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>--by</c> of a reconstruction.</summary>
internal static class Growth
{
    public static readonly Parameter<Way> Parameter = Parameters.Choice<Way>(
        "by",
        "dilation raises the marker from below; erosion lowers it from above, for dark structures.",
        Way.Dilation
    );

    public enum Way
    {
        Dilation,
        Erosion,
    }

    public static bool IsDilation(OperationContext context) => context.Get(Parameter) == Way.Dilation;
}
