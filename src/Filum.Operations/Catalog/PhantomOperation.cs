using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>filum phantom</c>.</summary>
internal sealed class PhantomOperation(PhantomKind kind, string summary)
    : Operation(
        $"phantom {kind.ToString().ToLowerInvariant()}",
        summary,
        "--size 512,384 --seed 3 -o phantom.png --save-truth truth.png"
    )
{
    private static readonly Parameter<ImageSize> Size = new(
        "size",
        ParameterKind.PerAxis,
        "X,Y[,Z]",
        "The samples along each axis: three numbers make a volume, and one a square.",
        $"one to three whole numbers of 1 or more, such as 512,384, whose product is at most {ImageSize.MaxCount}",
        ParseSize,
        size => size.IsVolume ? [size.Width, size.Height, size.Depth] : new[] { size.Width, size.Height }
    )
    {
        Default = "512,512",
    };

    private static readonly Parameter<int> Seed = Parameters.Integer(
        "seed",
        "Picks the image. The same seed always gives the same one.",
        new(0),
        0
    );

    private static readonly Parameter<double> Noise = Parameters.Number(
        "noise",
        "The noise's standard deviation, as a fraction of the structures' contrast.",
        new(0),
        new PhantomOptions().Noise
    );

    private static readonly OutputParameter Truth = new(
        "save-truth",
        "Also write the mask of the structures, as 0 and 255."
    );

    public override InputKind Input => InputKind.None;

    public override IReadOnlyList<Parameter> OwnParameters => [Size, Seed, Noise, Truth];

    public static IReadOnlyList<Operation> All() =>
        [
            new PhantomOperation(
                PhantomKind.Vessels,
                "Branching, tapering vessels among blobs: dark in 2D, bright in 3D."
            ),
            new PhantomOperation(PhantomKind.Fibers, "Bright, crossing fibers among debris, on a dark background."),
            new PhantomOperation(PhantomKind.Cracks, "Dark, jagged cracks in a grainy, stained material."),
        ];

    public override double WorkingBytes(OperationContext context) => 8.0 * context.Get(Size).Count;

    public override Outcome Run(OperationContext context)
    {
        var size = context.Get(Size);
        var options = new PhantomOptions
        {
            Size = size,
            Spacing = GivenSpacing.Apply(context.Arguments, new(size), size).Spacing,
            Seed = context.Get(Seed),
            Noise = context.Get(Noise),
        };
        if (new Geometry(size, options.Spacing).SpacingRatio > Phantom.MaxSpacingRatio)
        {
            throw new UsageException(
                $"may be at most {Phantom.MaxSpacingRatio} times as large along one axis as along another.",
                CommonParameters.Spacing
            );
        }
        var phantom = Phantom.Create(kind, options, context.Execution);
        return new(new ImageProduct(phantom.Image)) { Others = { [Truth] = new ImageProduct(phantom.Truth) } };
    }

    private static ImageSize ParseSize(string text)
    {
        int[] sides = Parameters.List<int>(text.Replace('x', ',').Replace('×', ','), new(1), 1, 3);
        var size = new ImageSize(sides[0], sides[Math.Min(1, sides.Length - 1)], sides.Length > 2 ? sides[2] : 1);
        return size.Count <= ImageSize.MaxCount ? size : throw new OverflowException();
    }
}
