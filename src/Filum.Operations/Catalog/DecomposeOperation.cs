using Filum.Adaptive;
using Filum.Classical;
using Filum.Drawing;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MorphParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>filum adaptive decompose</c>.</summary>
internal sealed class DecomposeOperation()
    : Operation(
        "adaptive decompose",
        "Split an image into a constant, a structure and a texture for each scale, which add up to it.",
        "photo.png --scales 2:2:8 -o parts"
    )
{
    private static readonly Parameter<Shape> ShapeOption = ShapeAmong(Shape.Disk, Shape.Hexagon);

    public override string Details =>
        "The folder gets constant, structure and texture-N as float images, and overview.png, which shows a volume's middle slice.";

    public override OutputKind Output => OutputKind.Folder;

    public override IReadOnlyList<Parameter> OwnParameters => [ShapeOption, ScalesOption, Format];

    /// <summary>The levelings that run side by side have about a dozen planes each.</summary>
    public static double BytesFor(OperationContext context) =>
        context.Input.Size.Count
        * (
            12
            + (Math.Min(4, context.Execution.Threads) * 13.0 * (context.Input.SampleType == SampleType.UInt8 ? 2 : 4))
        );

    public override double WorkingBytes(OperationContext context) =>
        BytesFor(context) + (4.0 * context.Input.Size.Count * (2 + context.Get(ScalesOption).Count));

    public override IReadOnlyList<Fact> Facts => [new("constant", FactKind.Number, "The value of the constant part.")];

    public override Outcome Run(OperationContext context)
    {
        var image = context.SingleChannel("a decomposition");
        context.RequireFinite();
        var parts = Decomposition.Of(
            image,
            context.Get(ScalesOption),
            FamilyOf(context, ShapeOption, 1).Shape,
            context.Execution
        );
        string extension = ExtensionOf(context);
        return new(
            new FolderProduct([
                ($"constant{extension}", new(parts.Structure.ConvertTo<float>(0, parts.Constant))),
                ($"structure{extension}", new(parts.Structure)),
                .. parts.Textures.Select(texture =>
                    ($"texture-{texture.Scale}{extension}", new ImageProduct(texture.Image))
                ),
                ("overview.png", new(DecompositionPictures.Overview(image, parts))),
            ])
        )
        {
            Facts = { ["constant"] = (float)parts.Constant },
        };
    }
}
