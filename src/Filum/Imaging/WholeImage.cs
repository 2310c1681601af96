using System.Buffers;
using System.Numerics;

namespace Filum.Imaging;

/// <summary>Values of a whole image, of which an operator may hold only a <see cref="Slab"/>.</summary>
internal static class WholeImage
{
    /// <summary>
    /// Measures a run of an image's samples: all of them, or those of each slab in turn, which are then joined.
    /// </summary>
    public static T Overall<T>(this Execution execution, ImageSize size, Func<Range, T> measure, Func<T, T, T> join)
        where T : notnull =>
        execution.Slab is { } slab
            ? slab.Survey.Ask(() => slab.Own.RunsIn(slab.Held, size.Width).Select(measure).Aggregate(join), join)
            : measure(0..(int)size.Count);

    /// <summary>The range of an image without NaN.</summary>
    public static ValueRange RangeOf(this Execution execution, Image image) =>
        execution.Overall(image.Size, own => image.Run(own).Range(), static (a, b) => a.Union(b));

    /// <summary>The least and the greatest finite sample of all the channels; NaN if there is none.</summary>
    public static ValueRange FiniteRangeOf(this Execution execution, MultichannelImage image) =>
        execution.Overall(
            image.Size,
            own => image.Channels.Select(channel => channel.Run(own).FiniteRange()).Aggregate(Join),
            Join
        );

    /// <summary>Whether something holds of some part of some channel.</summary>
    public static bool Anywhere(this Execution execution, MultichannelImage image, Func<Image, bool> holds) =>
        execution.Overall(
            image.Size,
            own => image.Channels.Any(channel => holds(channel.Run(own))),
            static (a, b) => a || b
        );

    /// <summary>Some of the samples, not copied: as one row, or under a geometry of as many.</summary>
    public static Image Run(this Image image, Range samples, Geometry? geometry = null) =>
        image.Apply(new Cutter(samples, geometry));

    /// <summary>An image that has a size and a type but no memory, for estimates.</summary>
    public static Image Hollow(this Image like, Geometry geometry) => like.Apply(new Hollower(geometry));

    /// <summary>The union of two ranges, of which one of NaN is empty.</summary>
    public static ValueRange Join(ValueRange a, ValueRange b) =>
        double.IsNaN(a.Min) ? b
        : double.IsNaN(b.Min) ? a
        : a.Union(b);

    private sealed class Cutter(Range samples, Geometry? geometry) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var memory = image.Memory[samples];
            return new Image<T>(memory, geometry ?? new(new(memory.Length, 1)));
        }
    }

    private sealed class Hollower(Geometry geometry) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
            new Image<T>(new NoMemory<T>((int)geometry.Size.Count).Memory, geometry);
    }

    private sealed class NoMemory<T>(int length) : MemoryManager<T>
    {
        public override Memory<T> Memory => CreateMemory(length);

        public override Span<T> GetSpan() =>
            throw new InvalidOperationException("An estimate cannot look at the samples.");

        public override MemoryHandle Pin(int elementIndex = 0) =>
            throw new InvalidOperationException("An estimate cannot look at the samples.");

        public override void Unpin() { }

        protected override void Dispose(bool disposing) { }
    }
}
