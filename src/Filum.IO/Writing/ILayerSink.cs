using Filum.Imaging;

namespace Filum.IO.Writing;

/// <summary>Takes the layers of an image in order, and completes its output with the last.</summary>
internal interface ILayerSink : IDisposable
{
    /// <summary>The layers so far.</summary>
    long Written { get; }

    /// <summary>Writes the next layers, which are of one frame.</summary>
    void Write(IReadOnlyList<Image> channels, int layers);
}
