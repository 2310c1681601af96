using Filum.Classical;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Adaptive;

/// <summary>
/// An image as a constant, a structure and a texture for each scale, which add up to it (Angulo and Velasco-Forero,
/// 2011). With λₙ the viscous leveling from the mean of the two alternating filters of size n, a texture is the
/// leveling before it, or the image, less λₙ. The constant is the mean of the last leveling, and the structure the rest
/// of it.
/// </summary>
public sealed record Decomposition
{
    internal Decomposition(
        double constant,
        Image<float> structure,
        IReadOnlyList<(int Scale, Image<float> Image)> textures
    )
    {
        Constant = constant;
        Structure = structure;
        Textures = textures;
    }

    /// <summary>c.</summary>
    public double Constant { get; internal init; }

    /// <summary>s: what is larger than every scale.</summary>
    public Image<float> Structure { get; internal init; }

    /// <summary>tₙ for each scale n: the bright and dark details of about that radius.</summary>
    public IReadOnlyList<(int Scale, Image<float> Image)> Textures { get; internal init; }

    /// <summary>
    /// A leveling runs on one thread, so several run side by side; no more than this, which bounds the memory.
    /// </summary>
    private const int MostAtOnce = 4;

    /// <summary>Decomposes an image, and keeps every texture.</summary>
    /// <inheritdoc cref="ForEachTexture"/>
    public static Decomposition Of(
        Image image,
        Scales? scales = null,
        Shape shape = Shape.Disk,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        List<(int, Image<float>)> textures = [];
        var last = ForEachTexture(image, scales, (scale, texture) => textures.Add((scale, texture)), shape, execution);
        double least = last.Range().Min;
        double mean = least + (Granulometry.VolumeOf(last, least) / last.Size.Count);
        return new((float)mean, last.ConvertTo<float>(1, -(float)mean), textures);
    }

    /// <summary>
    /// Hands over each texture in turn and keeps none, so that memory does not grow with the number of scales.
    /// </summary>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="scales">The scales; by default 2:2:8.</param>
    /// <param name="receive">Takes each scale and its texture, from the smallest up, on the calling thread.</param>
    /// <param name="shape">That of the alternating filters: the disk, or the paper's hexagon.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <returns>The last leveling: the constant plus the structure.</returns>
    public static Image<float> ForEachTexture(
        Image image,
        Scales? scales,
        Action<int, Image<float>> receive,
        Shape shape = Shape.Disk,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(receive);
        scales ??= Scales.Default;
        image.ThrowIfNotFinite();
        var family = new ShapeFamily(
            shape is Shape.Disk or Shape.Hexagon
                ? shape
                : throw new ArgumentOutOfRangeException(
                    nameof(shape),
                    shape,
                    "The markers are made by disks or by hexagons."
                )
        );
        var quiet = execution with { Progress = null };

        // A marker has halves. Doubled and counted from the minimum, those of integers often fit in 8 or 16 bits, which
        // level faster than floats.
        var range = image.Range();
        bool doubled = image.SampleType != SampleType.Float32 && range.Length <= short.MaxValue;
        var narrow = range.Length <= sbyte.MaxValue ? SampleType.UInt8 : SampleType.UInt16;
        Image reference = doubled ? image.ConvertTo(narrow, 2, -2 * range.Min) : image.AsFloat();
        Image openFirst = doubled
            ? image.ConvertTo(range.Length <= byte.MaxValue ? SampleType.UInt8 : narrow, 1, -range.Min)
            : image;
        Image closeFirst = openFirst;
        var leveled = reference;
        double unit = doubled ? 0.5 : 1;
        int filtered = 0;
        bool isConstant = false;
        int done = 0;
        foreach (int[] batch in scales.Sizes.Chunk(Math.Min(MostAtOnce, execution.Threads)))
        {
            var part = execution.Part((double)done / scales.Count, (double)(done + batch.Length) / scales.Count);
            done += batch.Length;

            // Once the filters are constant, all further markers are the same, and so are their levelings.
            if (isConstant)
            {
                part.Report(1);
                foreach (int scale in batch)
                    receive(scale, new(reference.Geometry));
                continue;
            }

            Image[] markers = Array.ConvertAll(batch, MarkerOf);
            var levelings = new Image[batch.Length];

            // The largest scale takes longest, and so goes first.
            ParallelLoop.For(batch.Length, part, i =>
                levelings[^(i + 1)] = Geodesic.Level(
                    reference,
                    markers[^(i + 1)],
                    viscous: true,
                    quiet with
                    {
                        MaxThreads = 1,
                    }
                )
            );
            foreach (var (scale, leveling) in batch.Zip(levelings))
            {
                receive(scale, ImageArithmetic.Sum(quiet, (unit, leveled), (-unit, leveling)));
                leveled = leveling;
            }
        }

        return doubled ? leveled.ConvertTo<float>(unit, range.Min) : (Image<float>)leveled;

        Image MarkerOf(int scale)
        {
            while (filtered < scale && !isConstant)
            {
                filtered++;
                openFirst = family.AlternateOnce(openFirst, filtered, FirstFilter.Open, quiet);
                closeFirst = family.AlternateOnce(closeFirst, filtered, FirstFilter.Close, quiet);
                isConstant = openFirst.IsConstant() && closeFirst.IsConstant();
            }

            return ImageArithmetic.Sum(
                reference.SampleType,
                quiet,
                (doubled ? 1 : 0.5, openFirst),
                (doubled ? 1 : 0.5, closeFirst)
            );
        }
    }
}
