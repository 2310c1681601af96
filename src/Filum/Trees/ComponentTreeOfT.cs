using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Trees;

/// <summary>A <see cref="ComponentTree"/> whose sample type is known.</summary>
public sealed class ComponentTree<T> : ComponentTree
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private readonly T[] levels;

    internal ComponentTree(TreeKind kind, TreeParts parts, uint flip, Geometry geometry, Execution execution)
        : base(kind, parts, geometry)
    {
        levels = LargeMemory.UninitializedArray<T>(NodeCount);
        LevelImage.InBlocks(NodeCount, execution, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (block) =>
        {
            Span<uint> keys = parts.Keys.AsSpan(block);
            Span<T> own = levels.AsSpan(block);
            for (int i = 0; i < own.Length; i++)
                own[i] = LevelKey.SampleOf<T>(keys[i] ^ flip);
        });
    }

    /// <summary>Each node's level.</summary>
    public ReadOnlySpan<T> Levels => levels;

    /// <inheritdoc/>
    public override double[] Level() => Array.ConvertAll(levels, double.CreateTruncating);

    /// <summary>
    /// Keeps the nodes whose attribute is from <paramref name="min"/> to <paramref name="max"/>, by the direct rule.
    /// </summary>
    public new Image<T> Filter(
        ReadOnlySpan<double> attribute,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity,
        Execution execution = default
    ) => Filter(Within(attribute, min, max), execution);

    /// <summary>Keeps some nodes, and the root, by the direct rule.</summary>
    public new Image<T> Filter(ReadOnlySpan<bool> kept, Execution execution = default)
    {
        RequireOneEach(kept.Length, nameof(kept));
        return Paint(TreeRules.Inherit<T>(ParentArray, kept, [.. levels]), execution);
    }

    /// <inheritdoc/>
    public override Image Filter(ReadOnlySpan<bool> verdicts, TreeRule rule, Execution execution = default)
    {
        bool[] kept = Decide(verdicts, rule);
        return rule switch
        {
            TreeRule.Subtractive when Kind != TreeKind.Shapes => Paint(
                TreeRules.Computed<T>(this, kept, rule),
                execution
            ),
            TreeRule.Subtractive or TreeRule.Average => Paint(TreeRules.Computed<float>(this, kept, rule), execution),
            _ => Filter(kept, execution),
        };
    }
}
