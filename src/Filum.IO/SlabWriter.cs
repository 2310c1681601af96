using Filum.Imaging;
using Filum.IO.Writing;

namespace Filum.IO;

/// <summary>
/// An image of an <see cref="OutputSet"/> that is written a few layers at a time, to the same bytes as if it were
/// whole.
/// </summary>
/// <param name="path">The output, as the caller named it.</param>
/// <param name="layout">The whole image.</param>
/// <param name="stream">The file of the samples, if they have one.</param>
/// <param name="samples">What writes to it.</param>
internal sealed class SlabWriter(string path, ImageLayout layout, Stream? stream, ILayerSink samples)
{
    /// <summary>Null once the file is complete, has failed, or was given up.</summary>
    private ILayerSink? samples = samples;
    private long written;

    public ImageLayout Layout => layout;

    /// <summary>
    /// Writes the next layers. Only the slab's size and samples count, and it is not needed afterwards.
    /// </summary>
    /// <exception cref="ImageFileException">The file cannot be written.</exception>
    public void Write(MultichannelImage slab)
    {
        var writer = samples
            ?? throw new InvalidOperationException($"{path} is complete, has failed, or was given up.");
        int layers = layout.Size.IsVolume ? slab.Size.Depth : slab.Size.Height;
        if (
            layers > layout.Layers - (written % layout.Layers)
            || slab.Size != layout.GeometryOf(0, layers).Size
            || (slab.SampleType, slab.Channels.Count) != (layout.SampleType, layout.Channels)
        )
        {
            throw new ArgumentException(
                $"{slab.Channels.Count} channels of {slab.Size} {slab.SampleType.Name()} do not follow layer {written} of {layout.Channels} channels of {layout.Size} {layout.SampleType.Name()}.",
                nameof(slab)
            );
        }

        try
        {
            writer.Write(slab.Channels, layers);
            if (writer.Written == layout.AllLayers)
            {
                stream?.Dispose();
                Close();
            }

            written = writer.Written;
        }
        catch (Exception exception)
        {
            Close();
            if (FileErrors.IsFailure(exception))
                throw FileErrors.OfWriting(path, exception);
            throw;
        }
    }

    /// <summary>Throws unless every layer is in the file.</summary>
    public void CheckComplete()
    {
        if (written < layout.AllLayers)
        {
            throw new InvalidOperationException(
                $"Only {written} of the {layout.AllLayers} layers of {path} were written."
            );
        }
    }

    /// <summary>Lets go of the files and the buffers. The set calls this.</summary>
    public void Close()
    {
        FileErrors.Ignoring(() => samples?.Dispose());
        FileErrors.Ignoring(() => stream?.Dispose());
        samples = null;
    }
}
