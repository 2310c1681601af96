using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// A window of a mask in its standard <see cref="Pose"/>, within a frame of background, with a bit for each pixel. All
/// else is known only of the pixels that are set, in arrays by their rank, so that empty space takes next to nothing.
/// </summary>
internal sealed class MaskBits
{
    private const int WordShift = 6;

    private readonly ulong[] words;

    /// <summary>For each word that is not 0, how many pixels are set before it.</summary>
    private readonly int[] ranks;

    /// <param name="mask">The whole mask.</param>
    /// <param name="window">The part of its bounds to take.</param>
    /// <param name="pose">That of the whole mask.</param>
    /// <param name="buffers">The memory, which is in use until another window takes it.</param>
    public MaskBits(PackedMask mask, Box window, Pose pose, GridBuffers buffers)
    {
        Frame = pose.Of(window).Grown(1, mask.Geometry.Size.IsVolume ? 1 : 0);
        if (Frame.Count > ImageSize.MaxCount)
        {
            throw new InsufficientMemoryException(
                $"A part of {window.Size} of the mask is too thick or too tangled to be measured in tiles, and is "
                    + "more than one array can hold."
            );
        }
        Strides = [1, Frame.Width, Frame.Width * Frame.Height];

        // Bits are read a few at a time, which may reach into one more word.
        WordCount = (int)(Frame.Count >> WordShift) + 2;
        words = buffers.Mask.Take(WordCount);
        Array.Clear(words, 0, WordCount);
        int count = Paint(mask, window, pose);
        ranks = buffers.Ranks.Take(WordCount);
        Pixels = new(buffers.Pixels.Take(count), 0, count);
        ListPixels();
    }

    /// <summary>Where the window and its frame lie in the posed box of the whole mask.</summary>
    public Box Frame { get; }

    /// <summary>From a pixel to the next along each axis.</summary>
    public int[] Strides { get; }

    /// <summary>The pixels that are set, in order.</summary>
    public ArraySegment<int> Pixels { get; }

    private int WordCount { get; }

    /// <summary>The bits of a pixel and of the 24 or more that follow it, from the lowest up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint From(ulong[] words, int pixel)
    {
        ref byte first = ref Unsafe.As<ulong, byte>(ref words[pixel >> WordShift]);
        return Unsafe.ReadUnaligned<uint>(ref Unsafe.Add(ref first, (pixel >> 3) & 7)) >> (pixel & 7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(ulong[] words, int pixel) => words[pixel >> WordShift] &= ~(1UL << pixel);

    /// <inheritdoc cref="From(ulong[], int)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint From(int pixel) => From(words, pixel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSet(int pixel) => ((words[pixel >> WordShift] >> pixel) & 1) != 0;

    /// <summary>The place in <see cref="Pixels"/> of one that is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RankOf(int pixel) =>
        ranks[pixel >> WordShift] + BitOperations.PopCount(words[pixel >> WordShift] & ((1UL << pixel) - 1));

    public ulong[] CopyTo(GridBuffers.Reused<ulong> buffer)
    {
        ulong[] copy = buffer.Take(WordCount);
        Array.Copy(words, copy, WordCount);
        return copy;
    }

    /// <summary>Sets the bits, and counts them.</summary>
    private int Paint(PackedMask mask, Box window, Pose pose)
    {
        var (start, steps) = pose.Indexing(Strides);
        start -= Frame.Left + ((long)Frame.Top * Strides[1]) + ((long)Frame.Front * Strides[2]);
        int count = 0;
        mask.Visit(window, PaintRun);
        return count;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void PaintRun(MaskRun run)
        {
            int step = steps[0];
            int pixel = (int)(start + ((long)run.Start * step) + ((long)run.Y * steps[1]) + ((long)run.Z * steps[2]));
            for (int i = 0; i < run.Length; i++, pixel += step)
                words[pixel >> WordShift] |= 1UL << pixel;
            count += run.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListPixels()
    {
        Span<int> pixels = Pixels;
        for (int word = 0, count = 0; count < pixels.Length; word++)
        {
            if (words[word] == 0)
                word += words.AsSpan(word).IndexOfAnyExcept(0UL);
            ranks[word] = count;
            for (ulong rest = words[word]; rest != 0; rest &= rest - 1)
                pixels[count++] = (word << WordShift) + BitOperations.TrailingZeroCount(rest);
        }
    }
}

/// <summary>A value for each pixel that is set in some <see cref="MaskBits"/>, and for no other.</summary>
internal readonly struct PixelValues<T>(MaskBits bits, T[] values)
{
    /// <summary>In the order of <see cref="MaskBits.Pixels"/>.</summary>
    public Span<T> ByRank => values.AsSpan(0, bits.Pixels.Count);

    public ref T this[int pixel]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref values[bits.RankOf(pixel)];
    }
}
