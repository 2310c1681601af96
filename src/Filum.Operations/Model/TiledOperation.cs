using Filum.IO.Tiles;

namespace Filum.Operations.Model;

/// <summary>
/// An operation that takes its images through <see cref="OperationContext.Tiles"/> and gives them through
/// <see cref="OperationContext.ProductOf"/>, so that they may be larger than memory.
/// </summary>
internal abstract class TiledOperation(string name, string summary, string example) : Operation(name, summary, example)
{
    private const double LeastForSample = 20;
    private const double LeastForLarge = 64 << 20;

    /// <summary>The output that is a picture for people, which is made whole; null if there is none.</summary>
    public virtual OutputParameter? Picture => null;

    /// <summary>Whether a job is of such an operation, with options that allow it.</summary>
    public static TiledOperation? Of(Arguments arguments) =>
        arguments.Operation is TiledOperation tiled && tiled.WorksInTiles(arguments) ? tiled : null;

    /// <summary>About the memory that the <see cref="Picture"/> of an image takes outside the room.</summary>
    public virtual double PictureBytes(ImageSize size) => 0;

    /// <summary>The least room in which it is started. What it finds may call for more.</summary>
    public virtual double LeastRoom(ImageSize size) => Math.Min(LeastForSample * size.Count, LeastForLarge);

    /// <summary>The type of any other image that it gives. Null stands for the main one.</summary>
    public virtual SampleType TypeOf(OutputParameter? output) => SampleType.UInt8;

    protected virtual bool WorksInTiles(Arguments arguments) => true;
}

/// <summary>A <see cref="TiledOperation"/> whose tiles can be found by several processes before it runs.</summary>
internal interface IDividedOperation
{
    /// <summary>Does what all the tiles need. Those that are then found go into the context's room.</summary>
    TiledDraft Draft(OperationContext context);
}

/// <summary>The work of an <see cref="IDividedOperation"/> before its tiles are joined.</summary>
/// <param name="Tiles">The tiles.</param>
/// <param name="Find">Finds some of them.</param>
/// <param name="ImageOf">An output as the tiles give it, if they do. Null stands for the main one.</param>
internal sealed record TiledDraft(
    Tiling Tiles,
    Action<IReadOnlyList<int>, Execution> Find,
    Func<OutputParameter?, ImageSource?> ImageOf
);

/// <summary>The images of a run that are read box by box.</summary>
/// <param name="Main">The input, unless that is a network.</param>
/// <param name="Others">Those that parameters named.</param>
internal sealed record TiledInputs(LargeImage? Main, IReadOnlyDictionary<InputParameter, LargeImage> Others);

/// <summary>An image of one channel that is read box by box, while the room of its run lasts.</summary>
/// <param name="Image">The image.</param>
/// <param name="AsWhole">Makes the product that it is in memory.</param>
internal sealed record TiledProduct(LargeImage Image, Func<Image, ImageProduct> AsWhole) : Product
{
    /// <summary>Where there is a <see cref="TiledDraft"/> of it: the tiles, and the boxes in which it may differ.</summary>
    public (Tiling Tiles, Func<Box, bool> Changes)? Drafted { get; init; }

    /// <summary>Reads all of it.</summary>
    public ImageProduct Whole(Execution execution) =>
        AsWhole(Image.ReadAll(execution with { Progress = null }).Channels[0]);
}
