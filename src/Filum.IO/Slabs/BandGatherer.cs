using Filum.Imaging;

namespace Filum.IO.Slabs;

/// <summary>Cuts and joins slabs of any thickness into bands of one. A whole band within a slab is not copied.</summary>
/// <param name="layout">The image. Each of its frames starts a band.</param>
/// <param name="band">The layers of a band.</param>
/// <param name="take">Is given the channels of each band, and its place among the layers of all the frames.</param>
internal sealed class BandGatherer(ImageLayout layout, int band, Action<IReadOnlyList<Image>, long> take)
{
    private LayerBuffer? gathered;

    /// <summary>The layers so far. It may be set to the start of a band.</summary>
    public long Added { get; set; }

    public void Add(IReadOnlyList<Image> channels, int layers)
    {
        for (int done = 0, count; done < layers; done += count)
        {
            int layer = (int)(Added % layout.Layers);
            int held = layer % band;
            int whole = Math.Min(band, layout.Layers - (layer - held));
            count = Math.Min(layers - done, whole - held);
            var geometry = layout.GeometryOf(0, count);
            int first = (int)(done * layout.LayerSamples);
            IReadOnlyList<Image> part = [.. channels.Select(channel => channel.Part(first, geometry))];
            if (count < whole)
            {
                gathered ??= new(layout, Math.Min(band, layout.Layers));
                foreach (var (source, target) in part.Zip(gathered.Part(held, count).Channels))
                    source.CopyTo(target);
                part = gathered.Part(0, whole).Channels;
            }

            if (held + count == whole)
                take(part, Added - held);
            Added += count;
        }

        if (Added == layout.AllLayers)
            Release();
    }

    /// <summary>Lets go of its memory.</summary>
    public void Release() => gathered = null;
}
