using Filum.Imaging.Vectors;

namespace Filum.Cocircular;

/// <summary>
/// What a pixel's neighbors offer it in a dilation: the one thing in which the kinds of weights differ.
/// </summary>
internal unsafe interface IOffers<T>
    where T : unmanaged
{
    /// <summary>The bits whose flipping reverses the order of values, which turns an erosion into a dilation.</summary>
    static abstract T Reversal { get; }

    /// <summary>How many planes the weights are computed from.</summary>
    static abstract int PlaneCount { get; }

    /// <summary>How many more windows <see cref="Summarize"/> fills.</summary>
    static virtual int SummaryCount => 0;

    /// <summary>The planes of the weights, one after another.</summary>
    T* Planes { get; }

    /// <summary>Fills the windows that follow those of the values and of the planes, once these are full.</summary>
    static virtual void Summarize(T* windows, nint stride) { }

    /// <summary>Dilates a line of blocks, moves on to the edges of the next, and tells whether a value rose.</summary>
    bool Dilate<TV>(ref BlockLine<T> line)
        where TV : struct, IVector<TV, T>;

    /// <summary>Loads what is the same for every pixel.</summary>
    void Prepare<TV>(out Registers<TV> held)
        where TV : struct, IVector<TV, T>;

    /// <summary>
    /// Loads what is the same for every edge of a vector of pixels i, given their place in the first plane and the
    /// stride to the next.
    /// </summary>
    void Hold<TV>(T* planes, nint stride, ref Registers<TV> held)
        where TV : struct, IVector<TV, T>;

    /// <summary>xⱼ + wᵢⱼ for those pixels, given their places in the windows, and their j at a distance.</summary>
    TV Along<TV>(T* values, T* planes, nint stride, nint distance, in Registers<TV> held)
        where TV : struct, IVector<TV, T>;
}

/// <summary>
/// Vectors to keep out of the innermost loop. Written as constants, the JIT would load them again at each use.
/// </summary>
internal struct Registers<TV>
    where TV : struct
{
    public TV Own;
    public TV C0;
    public TV C1;
    public TV C2;
    public TV C3;
    public TV C4;
    public TV C5;
    public TV C6;
}

/// <summary>One scale's edges, and their weights.</summary>
internal readonly record struct Layer<TOffers>(BlockEdges Edges, TOffers Offers);
