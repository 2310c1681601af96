using Filum.Adaptive;
using Filum.Classical;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MorphParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>filum adaptive denoising</c>.</summary>
internal sealed class DenoisingOperation()
    : Operation(
        "adaptive denoising",
        "Repeat the paper's experiment: add eight kinds of noise to a clean image, and score the standard and the adaptive center.",
        "photo.png -o psnr.csv"
    )
{
    private static readonly Parameter<Shape> PaperShape = ShapeParameter(Shape.Parabola);
    private static readonly Parameter<Scales> PaperScales = ScalesParameter(new(1, 1, 4));
    private static readonly Parameter<int> Seed = Parameters.Integer("seed", "Picks the noise.", new(0), 0);

    public override string Details =>
        "The table has the columns noise and level, then noisy, standard and adaptive as PSNR in dB.";

    public override OutputKind Output => OutputKind.Table;

    public override IReadOnlyList<Parameter> OwnParameters => [PaperShape, PaperScales, Seed];

    public override double WorkingBytes(OperationContext context) =>
        2 * DecomposeOperation.BytesFor(context) + (28.0 * context.Input.Size.Count);

    public override Outcome Run(OperationContext context)
    {
        if (context.SingleChannel("the experiment") is not Image<byte> image)
        {
            throw new UnusableImageException(
                $"it is {context.Input.SampleType.Name()}, and the experiment's noise levels are for 8-bit images. Run 'filum convert --type uint8' first."
            );
        }
        var results = DenoisingExperiment.Run(
            image,
            context.Get(PaperScales),
            FamilyOf(context, PaperShape, 1),
            context.Get(Seed),
            context.Execution
        );
        return new(
            new TableProduct(
                ["noise", "level", "noisy", "standard", "adaptive"],
                [
                    .. results.Select(row =>
                        new object[]
                        {
                            row.Noise.ToString().ToLowerInvariant(),
                            row.Level,
                            Math.Round(row.Noisy, 2),
                            Math.Round(row.Standard, 2),
                            Math.Round(row.Adaptive, 2),
                        }
                    ),
                ]
            )
        );
    }
}
