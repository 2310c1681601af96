namespace Filum.Imaging;

/// <summary>
/// Tells an operator that its image is only some rows of some slices of a larger one. The slabs overlap, and each
/// sample is the own of exactly one. What an operator takes from the whole image, such as its range, it asks for
/// through <see cref="WholeImage.Overall"/>, in the same order on every slab.
/// </summary>
/// <param name="Whole">The size of the whole image.</param>
/// <param name="Held">What the slab holds.</param>
/// <param name="Own">Its own part of that.</param>
/// <param name="Survey">What is known of the whole image.</param>
internal sealed record Slab(ImageSize Whole, Window Held, Window Own, Survey Survey);

/// <summary>
/// The values of a whole image, in the order in which they are asked for. Each takes one pass over the slabs.
/// </summary>
/// <param name="isTrial">Whether one slab stands for the whole, to learn how many values there are.</param>
internal sealed class Survey(bool isTrial = false)
{
    private readonly List<object> known = [];
    private object? gathered;

    /// <summary>How many values the current slab has asked for.</summary>
    public int Asked { get; private set; }

    public void BeginSlab() => Asked = 0;

    public void EndPass()
    {
        known.Add(gathered ?? throw new InvalidOperationException("A pass over the slabs measured nothing."));
        gathered = null;
    }

    /// <exception cref="SlabMeasuredException">
    /// The value is not known yet, and this slab has now added its share.
    /// </exception>
    public T Ask<T>(Func<T> measure, Func<T, T, T> join)
        where T : notnull
    {
        if (Asked++ < known.Count)
            return (T)known[Asked - 1];
        if (isTrial)
            return measure();
        gathered = gathered is null ? measure() : join((T)gathered, measure());
        throw new SlabMeasuredException();
    }
}

/// <summary>Ends the work on a slab, which can go no further until every slab has been measured.</summary>
internal sealed class SlabMeasuredException()
    : InvalidOperationException("A value of the whole image was needed before it was known.");
