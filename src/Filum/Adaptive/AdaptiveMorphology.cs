using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Adaptive;

/// <summary>
/// The structurally adaptive operators (Angulo and Velasco-Forero, 2011): each texture of a <see cref="Decomposition"/>
/// is filtered at its own size, and the rest at the largest, ψ(f) = ψ<sub>M</sub>(λ<sub>M</sub>) + Σ ψₙ(tₙ). Results
/// are floats.
/// </summary>
/// <remarks>
/// They are dual in pairs and (anti-)extensive, but neither increasing, adjoint nor idempotent. Each decomposes its own
/// input anew, so the center takes five decompositions.
/// </remarks>
/// <param name="scales">The scales; by default 2:2:8.</param>
/// <param name="family">The shape of ψₙ; by default the disk. Hexagons also make the decomposition's markers.</param>
public sealed class AdaptiveMorphology(Scales? scales = null, ShapeFamily? family = null) : Morphology
{
    private readonly Scales scales = scales ?? Scales.Default;
    private readonly ShapeFamily family = family ?? new();

    /// <inheritdoc/>
    public override bool HasDilation => family.At(1).HasDilation;

    internal override Image Apply(BasicOperator which, Image image, Execution execution) =>
        Apply([which], image, execution)[0];

    internal override (Image First, Image Second) Apply(
        BasicOperator first,
        BasicOperator second,
        Image image,
        Execution execution
    ) => Apply([first, second], image, execution) is var both ? (both[0], both[1]) : default;

    private Image<float>[] Apply(BasicOperator[] operators, Image image, Execution execution)
    {
        var quiet = execution with { Progress = null };
        var sums = new Image<float>[operators.Length];
        Add(
            scales.Largest,
            Decomposition.ForEachTexture(
                image,
                scales,
                Add,
                family.Shape == Shape.Hexagon ? Shape.Hexagon : Shape.Disk,
                execution.Part(0, 0.95)
            )
        );

        // The sums' rounding must not put a result on the wrong side of the image.
        foreach (var (which, sum) in operators.Zip(sums))
        {
            ImageArithmetic.Bound(
                sum,
                image.AsFloat(),
                atLeast: which is BasicOperator.Dilate or BasicOperator.Close,
                quiet
            );
        }
        execution.Report(1);
        return sums;

        void Add(int scale, Image<float> component)
        {
            // The textures of scales past the image's size are 0, and every operator leaves them so.
            if (sums[0] is not null && !component.Samples.ContainsAnyExcept(0))
                return;
            for (int i = 0; i < operators.Length; i++)
            {
                var filtered = (Image<float>)family.At(scale).Apply(operators[i], component, quiet);
                if (sums[i] is { } sum)
                {
                    LevelImage.InBlocks(sum.Memory.Length, quiet, block =>
                        Pointwise.Add<float>(sum.Samples[block], filtered.Samples[block])
                    );
                }
                else
                {
                    sums[i] = filtered;
                }
            }
        }
    }
}
