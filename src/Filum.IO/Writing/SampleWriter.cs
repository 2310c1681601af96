using Filum.Imaging;

namespace Filum.IO.Writing;

/// <summary>
/// Writes the file of an <see cref="OutputPlan"/> to a stream, slab after slab. Channels that follow one another are
/// reached by seeking; under gzip, all but the first wait in a spill file. A whole image needs neither.
/// </summary>
/// <param name="target">The stream, at its start.</param>
/// <param name="plan">The file.</param>
/// <param name="layout">The image.</param>
/// <param name="execution">Its progress is that of the whole image.</param>
/// <param name="createSpill">Makes a file that is deleted when it is closed.</param>
internal sealed class SampleWriter(
    Stream target,
    OutputPlan plan,
    ImageLayout layout,
    Execution execution,
    Func<Stream> createSpill
) : ILayerSink
{
    private ParallelGzip? gzip;
    private Stream? spill;

    /// <summary>The layers so far.</summary>
    public long Written { get; private set; }

    /// <summary>Writes the next layers, with the head before the first and the tail after the last.</summary>
    public void Write(IReadOnlyList<Image> channels, int layers)
    {
        if (Written == 0)
        {
            gzip = plan.IsGzip ? new(target, execution) : null;
            (gzip ?? target).Write(plan.Head);
        }

        var stream = gzip ?? target;
        var part = execution.Part((double)Written / layout.AllLayers, (double)(Written + layers) / layout.AllLayers);
        if (plan.Entries is { } order)
            channels = layout.Group(channels).Rearranged(order).Channels;
        if (channels.Count == 1 || plan.Interleaving == Interleaving.ByPixel)
            RawWriter.Write(stream, channels, 0, (int)channels[0].Size.Count, part);
        else if (plan.Interleaving == Interleaving.ByLayer)
            WriteByLayer(stream, channels, layers, part);
        else
            WriteApart(stream, channels, isWhole: layers == layout.Layers, part);

        if (Written + layers == layout.AllLayers)
            Finish(stream);
        Written += layers;
    }

    public void Dispose()
    {
        gzip?.Dispose();
        spill?.Dispose();
    }

    private void WriteByLayer(Stream stream, IReadOnlyList<Image> channels, int layers, Execution part)
    {
        int samples = (int)layout.LayerSamples;
        for (long plane = 0, planes = (long)layers * channels.Count; plane < planes; plane++)
        {
            RawWriter.Write(
                stream,
                [channels[(int)(plane % channels.Count)]],
                (int)(plane / channels.Count) * samples,
                samples,
                part.Step(plane, planes)
            );
        }
    }

    private void WriteApart(Stream stream, IReadOnlyList<Image> channels, bool isWhole, Execution part)
    {
        var (frame, layer) = Math.DivRem(Written, layout.Layers);
        long Offset(long channel) =>
            ((((frame * layout.Channels) + channel) * layout.Layers) + layer)
            * layout.LayerSamples
            * layout.SampleType.Bytes();
        foreach (var (index, channel) in channels.Index())
        {
            var place = stream;
            if (!isWhole && gzip is null)
                stream.Position = plan.Head.Length + Offset(index);
            else if (!isWhole && index > 0)
                (place = spill ??= createSpill()).Position = Offset(index - 1);
            RawWriter.Write(place, [channel], 0, (int)channel.Size.Count, part.Step(index, channels.Count));
        }
    }

    private void Finish(Stream stream)
    {
        if (spill is not null)
        {
            spill.Position = 0;
            spill.CopyTo(stream, 1 << 20);
        }

        plan.Tail?.Invoke(stream);
        gzip?.Finish();
    }
}
