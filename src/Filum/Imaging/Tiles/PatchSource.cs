using System.Numerics;

namespace Filum.Imaging;

/// <summary>An image that tells, for any box, the part of it that is not empty space.</summary>
internal abstract class PatchSource<T>(ImageSize size) : ImageSource(new(size), SampleTypes.Of<T>())
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <summary>One that makes each box anew, which for simple work costs less than the memory to keep it.</summary>
    public static PatchSource<T> Made(ImageSize size, Func<Box, Execution, Patch<T>> make) => new Direct(size, make);

    /// <summary>A patch that is right within a box of the image, in new memory. It may reach beyond the box.</summary>
    public abstract Patch<T> In(Box box, Execution execution);

    /// <summary>A new image of a box.</summary>
    public Image<T> Over(Box box, Execution execution) => (Image<T>)Read(box, execution);

    /// <summary>
    /// A new image of all that a filter needs to be right within a box, and no more than can differ from the ground
    /// afterwards. The filter must give one value wherever it sees only the ground.
    /// </summary>
    /// <param name="box">The box.</param>
    /// <param name="inPlane">How far the filter looks along x and y.</param>
    /// <param name="inDepth">How far along z.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Patch<T> Around(Box box, int inPlane, int inDepth, Execution execution)
    {
        var window = box.Grown(inPlane, inDepth).Within(Size);
        var patch = In(window, execution);
        if (patch.Image is null)
            return patch;
        window = patch.Box.Grown(inPlane, inDepth).Within(window);
        var samples = patch.Over(window);
        if (samples != patch.Image)
            Recycler.Return(patch.Image);
        return new(window, samples, patch.Ground);
    }

    private sealed class Direct(ImageSize size, Func<Box, Execution, Patch<T>> make) : PatchSource<T>(size)
    {
        public override Patch<T> In(Box box, Execution execution) => make(box, execution);

        public override void Read(Box box, Image target, Execution execution)
        {
            var patch = make(box, execution);
            patch.CopyTo((Image<T>)target, box, box);
            Recycler.Return(patch.Image);
        }
    }
}
