using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>
/// Filters the slices of a box while they are in the processor's cache. A slice has a margin and no gap between its
/// rows, so a filter along any axis is one loop over it, and spoils as much of the margin as it reaches.
/// </summary>
internal sealed unsafe class SliceFilters : IDisposable
{
    /// <summary>Loops run on to a whole block of vectors.</summary>
    private const int Overrun = GaussianDerivative.Block;

    private readonly Box frame;
    private readonly ImageSize size;
    private readonly int margin;
    private readonly List<AlignedBuffer<float>> buffers = [];
    private readonly float* first;
    private readonly float* second;
    private AlignedBuffer<nint> taps = new(0);

    /// <summary>The slice that was last filtered along z, and the row up to which.</summary>
    private (int Z, int Bottom) filtered = (int.MinValue, 0);

    /// <param name="box">The box.</param>
    /// <param name="margin">How far all the filters together reach along x and y.</param>
    /// <param name="size">That of the image, which is mirrored at its border.</param>
    public SliceFilters(Box box, int margin, ImageSize size)
    {
        frame = box.Grown(margin, 0);
        this.margin = margin;
        this.size = size;
        Stride = Simd.RoundUp(frame.Width, Simd.MaxBytes / sizeof(float));
        first = NewSlice();
        second = NewSlice();
    }

    /// <summary>The samples from one row to the next.</summary>
    public int Stride { get; }

    /// <summary>What a single row needs, with its overrun.</summary>
    public int RowRoom => Stride + Overrun;

    public int Length => Stride * frame.Height;

    public int IndexOf(int x, int y) => ((y - frame.Top) * Stride) + x - frame.Left;

    /// <summary>Memory of zeros that may be read a margin beyond either end.</summary>
    public float* NewSlice(int rows = 0)
    {
        int before = (margin + 1) * Stride;
        buffers.Add(new((2L * before) + (rows > 0 ? rows * RowRoom : Length) + Overrun));
        return buffers[^1].Start + before;
    }

    /// <summary>The slices of an image, each made once if they are asked for in order.</summary>
    /// <param name="image">The image.</param>
    /// <param name="reach">How many slices to each side of one are needed with it.</param>
    public SliceRing Slices(Patch<float> image, int reach) => new(this, reach, (z, target) => Copy(image, z, (float*)target));

    /// <summary>The same, smoothed by a Gaussian.</summary>
    public SliceRing Smoothed<TV>(Patch<float> image, double sigma, int reach)
        where TV : struct, IVector<TV, float> => Smoothed<TV>(Slices(image, Steps.ReachOf(sigma)), sigma, reach);

    /// <inheritdoc cref="Smoothed{TV}(Patch{float}, double, int)"/>
    public SliceRing Smoothed<TV>(SliceRing slices, double sigma, int reach)
        where TV : struct, IVector<TV, float>
    {
        var gaussian = new GaussianDerivative(sigma, 0, int.MaxValue);
        return new(this, reach, (z, target) =>
        {
            if (size.IsVolume)
                gaussian.Apply<TV>(TapsAlongZ(slices, z, gaussian.Radius), first, 0, Length);
            Filter<TV>(gaussian, size.IsVolume ? first : slices[z], Stride, second, Length);
            Filter<TV>(gaussian, second, 1, (float*)target, Length);
        });
    }

    /// <summary>Filters along the axis whose samples lie a step apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Filter<TV>(GaussianDerivative kernel, float* source, nint step, float* target, int count)
        where TV : struct, IVector<TV, float>
    {
        float** rows = Taps(kernel.Radius);
        for (int k = 0; k <= kernel.Radius; k++)
        {
            rows[2 * k] = source - (k * step);
            rows[(2 * k) + 1] = source + (k * step);
        }

        kernel.Apply<TV>(rows, target, 0, count);
    }

    /// <summary>Filters the rows around one along z, by kernels of one radius. Rows must come in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AlongZ<TV>(SliceRing slices, int z, int y, GaussianDerivative[] kernels, float*[] targets)
        where TV : struct, IVector<TV, float>
    {
        int radius = kernels[0].Radius;
        int top = filtered.Z == z ? Math.Max(filtered.Bottom, y - radius) : y - radius;
        filtered = (z, y + radius + 1);
        float** rows = TapsAlongZ(slices, z, radius);
        for (int start = IndexOf(frame.Left, top); start < IndexOf(frame.Left, filtered.Bottom); start += Overrun)
        {
            for (int i = 0; i < kernels.Length; i++)
                kernels[i].Apply<TV>(rows, targets[i], start, start + Overrun);
        }
    }

    /// <summary>A slice less its <see cref="Opened"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TopHat<TV>(float* slice, int radius, float* target)
        where TV : struct, IVector<TV, float>
    {
        float* opened = Opened<TV>(slice, radius);
        for (nint i = 0; i < Length; i += TV.Count)
            (TV.Load(slice + i) - TV.Load(opened + i)).Store(target + i);
    }

    /// <summary>
    /// The opening by a square, in memory that the next filter uses again. For this a slice goes on beyond the image as
    /// it is there, so a frame is no line.
    /// </summary>
    public float* Opened<TV>(float* slice, int radius)
        where TV : struct, IVector<TV, float>
    {
        bool isAtBorder = frame.Within(size) != frame;
        if (isAtBorder)
            Extend(slice, first);
        return Square<TV, Maximum>(Square<TV, Minimum>(isAtBorder ? first : slice, radius), radius);
    }

    /// <summary>The extremum over a square, in memory that the next filter uses again.</summary>
    public float* Square<TV, TExtremum>(float* source, int radius)
        where TV : struct, IVector<TV, float>
        where TExtremum : struct, IExtremum
    {
        // Three windows side by side make one that is up to three times as wide.
        for (int done = 0, step; done < radius; done += step)
        {
            step = Math.Min((2 * done) + 1, radius - done);
            float* across = source == first ? second : first;
            float* both = source == first ? first : second;
            OfThree<TV, TExtremum>(source, step, across, Length);
            OfThree<TV, TExtremum>(across, step * Stride, both, Length);
            source = both;
        }

        return source;
    }

    public void Dispose()
    {
        taps.Dispose();
        foreach (var buffer in buffers)
            buffer.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Mirrored(int position, int length)
    {
        if ((uint)position < length)
            return position;
        position = (position < 0 ? ~position : position) % (2 * length);
        return position < length ? position : (2 * length) - 1 - position;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OfThree<TV, TExtremum>(float* source, nint step, float* target, nint count)
        where TV : struct, IVector<TV, float>
        where TExtremum : struct, IExtremum
    {
        for (nint i = 0; i < count; i += TV.Count)
        {
            TV sides = TExtremum.Pick<TV, float>(TV.Load(source + i - step), TV.Load(source + i + step));
            TExtremum.Pick<TV, float>(sides, TV.Load(source + i)).Store(target + i);
        }
    }

    private float** Taps(int radius)
    {
        if (taps.Length < 2 * (radius + 1))
        {
            taps.Dispose();
            taps = new(2 * (radius + 1));
        }

        return (float**)taps.Start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float** TapsAlongZ(SliceRing slices, int z, int radius)
    {
        // Making a slice uses the taps too.
        slices.Prepare(z);
        float** rows = Taps(radius);
        for (int k = 0; k <= radius; k++)
        {
            rows[2 * k] = slices[z - k];
            rows[(2 * k) + 1] = slices[z + k];
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(Patch<float> image, int z, float* slice)
    {
        var held = image.Box;
        int left = Math.Clamp(held.Left, frame.Left, frame.Right);
        int right = Math.Clamp(held.Right, left, frame.Right);
        z = Mirrored(z, size.Depth);
        for (int y = frame.Top; y < frame.Bottom; y++)
        {
            var row = new Span<float>(slice + IndexOf(frame.Left, y), frame.Width);
            int own = Mirrored(y, size.Height);
            if (left == right || !held.Contains(held.Left, own, z))
            {
                row.Fill(image.Ground);
                continue;
            }

            var source = image.Image!.Row(own - held.Top, z - held.Front);
            row[..(left - frame.Left)].Fill(image.Ground);
            source[(left - held.Left)..(right - held.Left)].CopyTo(row[(left - frame.Left)..]);
            row[(right - frame.Left)..].Fill(image.Ground);
            for (int x = frame.Left; x < 0; x++)
                row[x - frame.Left] = row[Mirrored(x, size.Width) - frame.Left];
            for (int x = size.Width; x < frame.Right; x++)
                row[x - frame.Left] = row[Mirrored(x, size.Width) - frame.Left];
        }
    }

    /// <summary>A copy in which each sample outside the image is the nearest one inside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Extend(float* slice, float* target)
    {
        int left = Math.Max(0, -frame.Left);
        int right = Math.Min(frame.Width, size.Width - frame.Left);
        for (int y = frame.Top; y < frame.Bottom; y++)
        {
            var row = new Span<float>(target + IndexOf(frame.Left, y), frame.Width);
            new Span<float>(slice + IndexOf(frame.Left, Math.Clamp(y, 0, size.Height - 1)), frame.Width).CopyTo(row);
            row[..left].Fill(row[left]);
            row[right..].Fill(row[right - 1]);
        }
    }

    /// <summary>
    /// The last few slices of a stage. Those beyond the image are its mirrored ones, so they are not made again.
    /// </summary>
    internal sealed class SliceRing(SliceFilters filters, int reach, Action<int, nint> make)
    {
        private readonly nint[] slices = new nint[Math.Min(filters.size.Depth, (2 * reach) + 1)];
        private readonly int[] numbers = new int[(2 * reach) + 1];

        /// <summary>Makes those around a slice that are missing.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Prepare(int z)
        {
            for (int near = Math.Max(0, z - reach); near <= Math.Min(filters.size.Depth - 1, z + reach); near++)
                _ = this[near];
        }

        public float* this[int z]
        {
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            get
            {
                z = Mirrored(z, filters.size.Depth);
                int place = z % slices.Length;
                if (slices[place] != 0 && numbers[place] == z)
                    return (float*)slices[place];
                slices[place] = slices[place] != 0 ? slices[place] : (nint)filters.NewSlice();
                make(z, slices[place]);
                numbers[place] = z;
                return (float*)slices[place];
            }
        }
    }
}
