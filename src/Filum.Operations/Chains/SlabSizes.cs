using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>How an image is cut.</summary>
/// <param name="Layers">The most own layers that are read and written at once.</param>
/// <param name="Bands">
/// Into how many bands of rows those of a volume are cut for the work. The work takes many times the memory of the
/// samples, so bands leave room for thicker slabs, of which less is overlap.
/// </param>
internal readonly record struct SlabShape(int Layers, int Bands = 1);

/// <summary>Estimates the memory of a chain, and chooses the slabs that repeat the least work within a limit.</summary>
internal sealed class SlabSizes(SlabPlan plan, MemoryLimit limit)
{
    /// <summary>What copying into bands and out of them counts for.</summary>
    private const double BandCost = 1.1;

    private readonly MemoryLimit room = limit.Bytes is null ? limit with { Bytes = MemoryLimit.OfMachine } : limit;

    private ImageSize Size => plan.Input.Size;

    /// <summary>Whether the plan's jobs can hold their images whole.</summary>
    public bool FitsWhole() => Size.Count <= ImageSize.MaxCount && room.Allows(BytesFor(null).Bytes);

    /// <summary>The slabs to use, or null where the image is better held whole.</summary>
    /// <exception cref="ImageFileException">The work fits in neither way.</exception>
    public SlabShape? IfNeeded()
    {
        if (plan.SlabJobs.Count == 0)
            return null;
        var (bytes, worst) = BytesFor(null);
        bool isTooLong = Size.Count > ImageSize.MaxCount;
        if (room.Allows(bytes) && !isTooLong)
            return null;
        if (plan.WhyNot is null && !limit.IsShare)
            return Best(plan.Layers);

        // An estimate alone refuses nothing where no limit was set.
        return limit.Bytes is null && !isTooLong
            ? null
            : throw Refusal(bytes, worst, $"Its size of {Size}", plan.WhyNot ?? "");
    }

    /// <summary>The slabs for a number of the image's layers.</summary>
    /// <exception cref="ImageFileException">Not even the thinnest fits.</exception>
    public SlabShape Best(int layers)
    {
        List<int> bands = [1];
        while (Size.IsVolume && bands[^1] < Size.Height / 8)
            bands.Add(bands[^1] + Math.Max(1, bands[^1] / 2));
        if (
            bands.Select(count => Thickest(layers, count)).Where(shape => shape.Layers > 0).ToList() is
            { Count: > 0 } fitting
        )
        {
            return fitting.MinBy(shape => WorkOf(shape, layers));
        }
        var (bytes, worst) = bands.Select(count => BytesFor(new(1, count))).Min();
        var thinnest = plan.Largest(OwnOf(new(1)), plan.Margins[plan.InputName]);
        string slab = $"thinnest slab, of {(Size.IsVolume ? $"{thinnest.Slices} slices" : $"{thinnest.Rows} rows")}";
        if (plan.Readers.Values.Sum(reader => reader.ScratchBytes) > (bytes + room.Held) / 2)
        {
            throw Refusal(
                bytes,
                worst,
                $"Its {slab},",
                "Most of that is for decoding the file, which is compressed in large pieces. Save it uncompressed, or in small strips."
            );
        }
        throw Refusal(
            bytes,
            worst,
            $"Its {slab},",
            room.Allows(bytes)
                ? "Choose options that reach less far."
                : $"That is for the {slab}; options that reach less far need fewer."
        );
    }

    private ImageFileException Refusal(double bytes, int job, string what, string more)
    {
        plan.Chain.Current = job;
        return room.Allows(bytes)
            ? new(
                plan.InputName,
                $"{what} is past the limit of {ImageSize.MaxCount} samples that are held at once. {more}",
                ImageFileProblem.OverMemoryLimit
            )
            : limit.Refusal(plan.Chain.Jobs[job] with { Input = plan.InputName }, bytes, more);
    }

    private SlabShape Thickest(int layers, int bands)
    {
        int fits = 0;
        for (long tooMany = layers + 1L; tooMany - fits > 1; )
        {
            var shape = new SlabShape((int)((fits + tooMany) / 2), bands);
            bool isHeld = plan.Margins.Values.All(margin =>
                Samples(shape with { Bands = 1 }, margin) <= ImageSize.MaxCount
            );
            (fits, tooMany) =
                isHeld && room.Allows(BytesFor(shape).Bytes) ? (shape.Layers, tooMany) : (fits, shape.Layers);
        }

        return new(fits, bands);
    }

    /// <summary>The samples that the jobs are run on, in all.</summary>
    private double WorkOf(SlabShape shape, int layers)
    {
        int slabs = ParallelLoop.Blocks(layers, shape.Layers);
        var even = shape with { Layers = ParallelLoop.Blocks(layers, slabs) };
        return (double)slabs
            * shape.Bands
            * plan.SlabJobs.Sum(slabJob => Samples(even, slabJob.Margin))
            * (shape.Bands > 1 ? BandCost : 1);
    }

    private Window OwnOf(SlabShape shape) =>
        Size.IsVolume
            ? new(0, ParallelLoop.Blocks(Size.Height, shape.Bands), 0, shape.Layers)
            : new(0, shape.Layers, 0, 1);

    private double Samples(SlabShape shape, Reach margin) =>
        plan.Largest(OwnOf(shape), margin) is var window ? (double)Size.Width * window.Rows * window.Slices : 0;

    /// <summary>
    /// About the most memory that a slab takes, or with null the whole image; and the job that takes it.
    /// </summary>
    private (double Bytes, int Job) BytesFor(SlabShape? slabs)
    {
        var shape = slabs ?? new(plan.Layers);
        var slabJobs = plan.SlabJobs;
        double always = slabs is null
            ? 0
            : plan.Readers.Sum(file =>
                Held(file.Value.Layout, shape with { Bands = 1 }, plan.Margins[file.Key]) + file.Value.ScratchBytes
            );
        always += plan.Results.Sum(result => result.Target?.WritingBytes(result.Layout) ?? 0);
        always += shape.Bands == 1 ? 0 : plan.Results.Sum(result => (double)result.Layout.LayerBytes * shape.Layers);
        return slabJobs
            .Select(
                (slabJob, index) =>
                {
                    var alive = slabJobs
                        .Take(index)
                        .SelectMany(earlier => earlier.Job.Makes)
                        .Concat(slabs is null ? slabJobs.Take(index + 1).SelectMany(earlier => earlier.Job.Reads) : []);
                    double images = slabJobs
                        .Skip(index)
                        .SelectMany(later => later.Job.Reads)
                        .Intersect(alive)
                        .Sum(name => Held(plan.Layouts[name], shape, plan.Margins[name]));
                    double copies =
                        shape.Bands > 1
                            ? slabJob.Job.Reads.Sum(name => Held(plan.Layouts[name], shape, slabJob.Margin))
                            : 0;
                    double waiting = slabs is { Bands: 1 }
                        ? plan
                            .Results.Where(result => result.Job < index)
                            .Sum(result => Held(result.Layout, shape, slabJobs[result.Job].Margin))
                        : 0;
                    return (
                        Bytes: always
                            + images
                            + copies
                            + waiting
                            + WorkingBytes(slabJob, plan.Largest(OwnOf(shape), slabJob.Margin)),
                        index
                    );
                }
            )
            .MaxBy(slabJob => slabJob.Bytes);

        double Held(ImageLayout layout, SlabShape part, Reach margin) =>
            Samples(part, margin) * layout.Channels * layout.SampleType.Bytes();
    }

    /// <summary>The operation's own estimate. Past the size that an image can have, it grows in proportion.</summary>
    private double WorkingBytes(SlabJob slabJob, Window window)
    {
        double excess = Math.Max(1, 2.0 * Size.Width * window.Rows * window.Slices / ImageSize.MaxCount);
        ImageSize size =
            window.Slices >= 2 * excess
                ? new(Size.Width, window.Rows, (int)(window.Slices / excess))
                : new(Size.Width, Math.Max(1, (int)(window.Rows / excess)), window.Slices);
        var source = new SourceImage(
            slabJob.Trial.Input.Map(channel => channel.Hollow(channel.Geometry with { Size = size })),
            SourceImage.Memory
        );
        bool isCopied =
            (plan.Layouts[slabJob.Job.Input ?? ""].IsColor && source.Image.Channels.Count == 1)
            || slabJob.Job.Arguments.IsGiven(CommonParameters.NaN);
        return (
                slabJob.Job.Arguments.Operation.WorkingBytes(slabJob.Trial with { Source = source })
                + (isCopied ? source.Bytes : 0)
            )
            * Size.Width
            * window.Rows
            * window.Slices
            / size.Count;
    }
}
