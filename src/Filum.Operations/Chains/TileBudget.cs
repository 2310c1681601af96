using System.Numerics;
using Filum.IO;
using Filum.IO.Tiles;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>Estimates the memory of a chain that has a <see cref="TiledOperation"/>, whole and in tiles.</summary>
/// <param name="chain">The chain.</param>
/// <param name="input">Its input, whose size all its images are taken to have.</param>
/// <param name="limit">Without an amount, it stands for what the machine can spare.</param>
internal sealed class TileBudget(Chain chain, ImageLayout input, MemoryLimit limit)
{
    /// <summary>A result is written in slabs of at most this size, unless a layer is larger.</summary>
    private const long SlabBytes = 64 << 20;

    /// <summary>An image that is written whole takes this for each sample besides its own, to be converted.</summary>
    private const double ConversionBytes = 2;

    /// <summary>For each sample, about the most that a filter takes. Its own estimate needs the type of its input.</summary>
    private const double FilterBytes = 100;

    public MemoryLimit Limit { get; } = limit.Bytes is null ? limit with { Bytes = MemoryLimit.OfMachine } : limit;

    /// <summary>The layers of the slabs in which a result is read: whole bricks of them, where those fit.</summary>
    public static int LayersOf(ImageLayout layout)
    {
        int brick = layout.Size.IsVolume ? Piecewise.CubeSide : Piecewise.SquareSide;
        int layers = 1 << BitOperations.Log2((ulong)Math.Clamp(SlabBytes / layout.LayerBytes, 1, brick));
        return Math.Min(layers, layout.Layers);
    }

    /// <summary>Whether the jobs from one on can hold their images whole.</summary>
    public bool FitsWhole(int firstJob)
    {
        if (input.Size.Count > ImageSize.MaxCount)
            return false;
        var jobs = chain.Jobs;
        int others = jobs.SelectMany(job => job.Reads).Distinct().Count() - 1;
        double held = (double)input.Size.Count * input.Channels * (input.SampleType.Bytes() + (others * sizeof(float)));
        return jobs.Skip(firstJob).All(job => Limit.Allows(held + WorkingBytes(job)));
    }

    /// <summary>Refuses what is known from the headers not to fit, or not to suit its file.</summary>
    public void Check()
    {
        foreach (var (index, job) in chain.Jobs.Index())
        {
            chain.Current = index;
            if (TiledOperation.Of(job.Arguments) is not { } operation)
                continue;
            foreach (var target in Target.Of(job).Where(target => target.Kind == OutputKind.Image))
                Check(job, operation, target);
        }

        chain.Current = 0;
    }

    /// <summary>The memory that a tiled job must leave for writing its results.</summary>
    public double WritingBytes(Job job, TiledOperation operation)
    {
        var targets = Target.Of(job).Where(target => target.Kind == OutputKind.Image).ToList();
        double pictures = targets
            .Where(target => IsPicture(operation, target))
            .Sum(_ => operation.PictureBytes(input.Size));
        var images = targets.Where(target => !IsPicture(operation, target));
        var kept = job.Kept.Prepend(null).Select(output => LayoutOf(operation, output));
        return pictures
            + images
                .Select(target => WritingBytes(target, LayoutOf(operation, target.Parameter)))
                .DefaultIfEmpty()
                .Max()
            + (job.Makes.Any() ? kept.Max(layout => BytesOfSlab(layout) + BrickedImage.WritingBytes(layout)) : 0);
    }

    /// <summary>The refusal of a job that needs some memory besides what is taken already.</summary>
    public ImageFileException Refusal(Job job, double bytes, string more) =>
        limit.Refusal(job with { Input = chain.Jobs[0].Input }, bytes, more);

    private static bool IsPicture(TiledOperation operation, Target target) =>
        target.Parameter is not null && target.Parameter == operation.Picture;

    private static double BytesOfSlab(ImageLayout layout) => (double)LayersOf(layout) * layout.LayerBytes;

    private static double WritingBytes(Target target, ImageLayout layout) =>
        ImageFormat.ForOutput(target.Path).WritesSlabs
            ? BytesOfSlab(layout) + target.WritingBytes(layout)
            : layout.Size.Count * (layout.SampleType.Bytes() + ConversionBytes);

    private ImageLayout LayoutOf(TiledOperation operation, OutputParameter? output) =>
        new(input.Geometry, operation.TypeOf(output), 1, IsColor: false);

    private void Check(Job job, TiledOperation operation, Target target)
    {
        if (IsPicture(operation, target))
        {
            string more =
                $"That is for {target}, which is made whole. Leave it out, and lay the mask over the image in a viewer.";
            RequireWhole(operation.PictureBytes(input.Size), more);
            return;
        }

        var layout = LayoutOf(operation, target.Parameter);
        var format = ImageFormat.ForOutput(target.Path);
        FormatFit.Check(layout, target.Path);
        if (!format.WritesSlabs)
            RequireWhole(WritingBytes(target, layout), SlabPlan.NotWrittenInSlabs(format));
        else if (format.Refusal(target.Path, layout) is { } refusal)
            throw new ImageFileException(target.Path, refusal);

        void RequireWhole(double bytes, string more)
        {
            if (!Limit.Allows(bytes))
                throw Refusal(job, bytes, more);
            if (bytes > ImageSize.MaxCount && input.Size.Count > ImageSize.MaxCount)
            {
                throw new ImageFileException(
                    chain.Jobs[0].Input!,
                    $"Its size of {input.Size} is past the limit of {ImageSize.MaxCount} samples that are held at once. {more}",
                    ImageFileProblem.OverMemoryLimit
                );
            }
        }
    }

    private double WorkingBytes(Job job)
    {
        if (TiledOperation.Of(job.Arguments) is not { } operation)
            return job.Arguments.Operation.Takes is [ValueKind.Image] ? FilterBytes * input.Size.Count : 0;
        var hollow = input.Trial().Zeros().Map(channel => channel.Hollow(input.Geometry));
        var context = new OperationContext(job.Arguments, default, _ => { })
        {
            Source = new(hollow, SourceImage.Memory),
        };
        return operation.WorkingBytes(context)
            + (job.Named<InputParameter>().Count() * sizeof(float) * input.Size.Count);
    }
}
