using Filum.IO;
using Filum.IO.Tiles;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>What is in memory for the later jobs of a chain, by name: results, and files that are read again.</summary>
internal sealed class HeldValues
{
    public Dictionary<string, SourceImage> Images { get; init; } = [];

    /// <summary>The tables and the networks.</summary>
    public Dictionary<string, TableProduct> Tables { get; } = [];

    public void Keep(string name, Product result)
    {
        if (result is ImageProduct image)
            Images[name] = new(image.Image, SourceImage.Memory);
        else
            Tables[name] = (TableProduct)result;
    }

    public void KeepOnly(IEnumerable<string> names)
    {
        foreach (string name in Images.Keys.Concat(Tables.Keys).Except(names).ToList())
        {
            Images.Remove(name);
            Tables.Remove(name);
        }
    }
}

/// <summary>Gives the image of a name: a file's, or an earlier result's.</summary>
internal delegate SourceImage ImageLoader(string name, ReadOptions options, Execution execution);

/// <summary>Where a job finds what it reads.</summary>
/// <param name="Image">Gives the images.</param>
/// <param name="Tables">The earlier tables and networks, if there can be any.</param>
internal sealed record JobSources(ImageLoader Image, IReadOnlyDictionary<string, TableProduct>? Tables = null)
{
    /// <summary>Gives the images to be read box by box, for a <see cref="TiledOperation"/> that is to take them so.</summary>
    public Func<string, ReadOptions, LargeImage>? Tiles { get; init; }

    /// <summary>Gives the room of such an operation, once its images are open.</summary>
    public Func<OperationContext, TileRoom>? Room { get; init; }

    /// <inheritdoc cref="OperationContext.WantsAll"/>
    public bool WantsAll { get; init; }
}
