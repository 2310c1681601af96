using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Cocircular;

/// <summary>
/// A graph's edges with no list of them. Directions change slowly, so the 32 pixels of a block use few of the offsets
/// between them (about 40 of 224 on a photograph). Each block names those offsets, and holds one bit per pixel for
/// each.
/// </summary>
/// <remarks>
/// A tile holds its blocks in scan order. A block is its number of entries, a multiple of <see cref="Batch"/>, and then
/// groups of up to 16 entries: a word for each pixel, whose bit k is its edge along the group's entry k, and the
/// entries' <see cref="BlockLayout.Distances"/>. No edge leaves the image.
/// </remarks>
internal sealed class BlockEdges(ReadOnlyMemory<ushort>[] tiles)
{
    /// <summary>Kernels take this many entries at a time, to keep as many independent results in flight.</summary>
    public const int Batch = 4;

    /// <summary>The entries in a full group: the bits in a word.</summary>
    public const int GroupEntries = 16;

    /// <summary>The words of a full group.</summary>
    public const int GroupWords = BlockLayout.BlockPixels + GroupEntries;

    /// <summary>A step reads each edge once, from memory, and asks for it so many words ahead.</summary>
    private const int PrefetchWords = 1536;

    public ReadOnlyMemory<ushort>[] Tiles { get; } = tiles;

    /// <summary>Asks for as many words as a group has, some way after one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void PrefetchAfter(ushort* group)
    {
        Simd.Prefetch(group + PrefetchWords);
        Simd.Prefetch(group + PrefetchWords + (Simd.MaxBytes / sizeof(ushort)));
    }

    /// <summary>The words that a block takes.</summary>
    public static int BlockWords(int entries) =>
        1 + entries + (((entries + GroupEntries - 1) >> 4) * BlockLayout.BlockPixels);
}
