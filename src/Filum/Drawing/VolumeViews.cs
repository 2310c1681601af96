using Filum.Imaging;

namespace Filum.Drawing;

/// <summary>The maxima along x, y and z of a volume that comes box by box, in any order and from any thread.</summary>
internal sealed class VolumeViews
{
    private readonly Geometry geometry;
    private readonly Image[] maxima;
    private readonly Lock gate = new();

    public VolumeViews(Geometry geometry, SampleType type)
    {
        this.geometry = geometry;
        var corner = Image.Create(type, geometry with { Size = new(1, 1, 2) });
        maxima = new Image[3];
        for (int axis = 0; axis < maxima.Length; axis++)
        {
            var flat = corner.MaxProjection(axis).Geometry with { Size = Flattened(Box.All(geometry.Size), axis).Size };
            maxima[axis] = Image.Create(type, flat).ConvertTo(type, 0, type.Limits().Min);
        }
    }

    /// <summary>The samples of the three projections of a volume.</summary>
    public static long SamplesOf(ImageSize size) =>
        Enumerable.Range(0, 3).Sum(axis => Flattened(Box.All(size), axis).Count);

    public void Add(Box box, Image image)
    {
        for (int axis = 0; axis < maxima.Length; axis++)
        {
            var own = image.MaxProjection(axis);
            var place = Flattened(box, axis);
            var all = Box.All(maxima[axis].Size);
            var known = Image.Create(own.SampleType, own.Geometry);
            lock (gate)
            {
                maxima[axis].CopyTo(all, known, place);
                ImageArithmetic.Bound(own, known, atLeast: true, new() { MaxThreads = 1 });
                own.CopyTo(place, maxima[axis], all);
            }
        }
    }

    /// <inheritdoc cref="Projection.Views(Image)"/>
    public Image<float> Sheet() => Projection.Views(geometry, axis => maxima[axis]);

    private static Box Flattened(Box box, int axis) =>
        axis switch
        {
            0 => new(box.Top, box.Front, 0, box.Bottom, box.Back, 1),
            1 => new(box.Left, box.Front, 0, box.Right, box.Back, 1),
            _ => new(box.Left, box.Top, 0, box.Right, box.Bottom, 1),
        };
}
