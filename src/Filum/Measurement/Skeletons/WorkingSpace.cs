using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The space in which a mask is thinned and measured: in its standard <see cref="Pose"/>, with one of each of its
/// repeated layers, and so that tubes are round. Its unit is the finest spacing, and one axis may be shortened by a
/// <see cref="Squeeze"/>. All the tiles of a mask share it, so they compute the same where they overlap.
/// </summary>
internal sealed class WorkingSpace
{
    /// <summary>A large volume's squeeze is found in so many cubes of this side.</summary>
    private const int SurveyCubes = 6;
    private const int SurveySide = 192;

    /// <param name="whole">The mask, which is not empty.</param>
    /// <param name="repeats">Its repeated layers, if only one of each is to be taken.</param>
    /// <param name="buffers">Memory for the survey.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public WorkingSpace(PackedMask whole, RepeatedLayers? repeats, GridBuffers buffers, Execution execution)
    {
        Geometry = whole.Geometry;
        Repeats = repeats;
        Mask = repeats?.Slices(whole) ?? whole;
        Pose = new(Mask, execution);
        bool isVolume = Geometry.Size.IsVolume;
        var spacing = Pose.Spacing;
        Unit = Math.Min(Math.Min(spacing.X, spacing.Y), isVolume ? spacing.Z : spacing.X);
        var relative = Vec.Of(axis => axis < 2 || isVolume ? spacing[axis] / Unit : 1);
        Squeezed = isVolume ? SqueezeOf(relative, buffers) : new(1, 1, 1);
        Scale = Vec.Of(axis => relative[axis] / Squeezed[axis]);
        Finest = Math.Min(Scale.X, Math.Min(Scale.Y, Scale.Z));
        Coarsest = Math.Max(Scale.X, Math.Max(Scale.Y, Scale.Z));
        ImageScale = Pose.AlongImageAxes(Scale);
    }

    /// <summary>That of the image.</summary>
    public Geometry Geometry { get; }

    public RepeatedLayers? Repeats { get; }

    /// <summary>The mask with one of each repeated layer. Tiles and windows are boxes of this.</summary>
    public PackedMask Mask { get; }

    public Pose Pose { get; }

    /// <summary>Its unit, in that of the spacing.</summary>
    public double Unit { get; }

    /// <summary>By how much each axis is shorter than in the world.</summary>
    public Vec Squeezed { get; }

    /// <summary>The step from a pixel to the next along each axis.</summary>
    public Vec Scale { get; }

    /// <summary>The same along the axes of the image.</summary>
    public Vec ImageScale { get; }

    /// <summary>The least part of <see cref="Scale"/>.</summary>
    public double Finest { get; }

    /// <summary>The greatest part of <see cref="Scale"/>.</summary>
    public double Coarsest { get; }

    /// <summary>The part of the mask's bounds that lies within a distance of a box, along each axis.</summary>
    public Box Around(Box box, double distance)
    {
        var bounds = Mask.Bounds;
        return new(
            Before(box.Left, bounds.Left, ImageScale.X),
            Before(box.Top, bounds.Top, ImageScale.Y),
            Before(box.Front, bounds.Front, ImageScale.Z),
            Behind(box.Right, bounds.Right, ImageScale.X),
            Behind(box.Bottom, bounds.Bottom, ImageScale.Y),
            Behind(box.Back, bounds.Back, ImageScale.Z)
        );

        int Before(int side, int bound, double step) => (int)Math.Max(bound, Math.Floor(side - (distance / step)));

        int Behind(int side, int bound, double step) => (int)Math.Min(bound, Math.Ceiling(side + (distance / step)));
    }

    private Vec SqueezeOf(Vec spacing, GridBuffers buffers)
    {
        var squeeze = new Squeeze(spacing);
        foreach (var box in TilePlan.IsOneTile(Mask) ? [Mask.Bounds] : Mask.SampleCubes(SurveyCubes, SurveySide))
        {
            Mask.Room.Require(TilePlan.BytesFor(Mask, box));
            squeeze.Sample(new(Mask, box, Pose, buffers));
        }

        return squeeze.Factors();
    }
}
