namespace Filum.Measurement;

/// <summary>What a network keeps of the mask that it was measured on.</summary>
/// <param name="Objects">The mask as one object, or each label of a label image in rising order.</param>
/// <param name="SkeletonImage">The pruned skeleton of all.</param>
/// <param name="TangleCount">See <see cref="Network.TangleCount"/>.</param>
/// <param name="Room">The memory and the storage of all further work on the network.</param>
internal sealed record MeasuredMask(
    IReadOnlyList<MaskObject> Objects,
    SkeletonImage SkeletonImage,
    int TangleCount,
    MeasuringRoom Room
)
{
    /// <summary>The indices of the pruned skeleton's samples, in an image that one array can hold.</summary>
    public int[] Skeleton => SkeletonImage.Indices();

    /// <summary>The greatest <see cref="TracedTile.FlatnessOf"/> of the objects.</summary>
    public double Flatness { get; init; } = 1;
}

/// <summary>A mask that was measured on its own, after its holes were filled.</summary>
/// <param name="Mask">Its samples.</param>
/// <param name="Label">Its value in a label image, if it is from one.</param>
internal sealed record MaskObject(PackedMask Mask, double? Label);

/// <summary>A sample of the mask that lies in the same connected piece as a node.</summary>
/// <param name="Object">Its place in <see cref="MeasuredMask.Objects"/>.</param>
/// <param name="X">The column.</param>
/// <param name="Y">The row.</param>
/// <param name="Z">The slice.</param>
internal readonly record struct MaskAnchor(int Object, int X, int Y, int Z)
{
    /// <inheritdoc cref="GridPoint.Order"/>
    public (int Z, int Y, int X) Order => (Z, Y, X);
}
