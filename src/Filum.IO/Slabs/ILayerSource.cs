using Filum.Imaging;

namespace Filum.IO.Slabs;

/// <summary>Gives any run of an image's layers, as they are in the whole image.</summary>
internal interface ILayerSource
{
    ImageLayout Layout { get; }

    /// <summary>About the memory that reading takes besides the target.</summary>
    long ScratchBytes { get; }

    /// <summary>Fills a buffer with the layers from <paramref name="start"/> on.</summary>
    void Read(int start, LayerBuffer target, Execution execution);
}
