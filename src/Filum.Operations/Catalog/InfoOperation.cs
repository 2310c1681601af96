using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum info</c>.</summary>
internal sealed class InfoOperation()
    : Operation("info", "Show an image's size, channels, type, spacing, affine and range of values.", "photo.tif")
{
    public override InputKind Input => InputKind.AsStored;

    public override OutputKind Output => OutputKind.None;

    public override IReadOnlyList<Parameter> OwnParameters => [];

    public override double WorkingBytes(OperationContext context) => 0;

    public override Reach ReachOf(Arguments arguments, Geometry geometry) => Reach.Pointwise;

    public override IReadOnlyList<Fact> Facts =>
        [
            new("format", FactKind.Text, "The file's format."),
            new("size", FactKind.Numbers, "The samples along x, y and, in a volume, z."),
            new("channels", FactKind.Count, "The channels."),
            new("color", FactKind.Flag, "Whether the channels are red, green and blue."),
            new("matrices", FactKind.Text, "How the channels hold matrices, if they do."),
            new("frames", FactKind.Count, "The time points."),
            new("type", FactKind.Text, "The type of the samples."),
            new("spacing", FactKind.Numbers, "The distance between samples along each axis."),
            new("unit", FactKind.Text, "The unit of the spacing."),
            new("affine", FactKind.Numbers, "The matrix from indices to world coordinates."),
            new("min", FactKind.Number, "The least sample."),
            new("max", FactKind.Number, "The greatest sample."),
        ];

    public override Outcome Run(OperationContext context)
    {
        var image = context.Input;
        var size = context.WholeSize;
        var spacing = context.Input.Geometry.Spacing;
        var (range, missing) = context.Execution.Overall(
            image.Size,
            own => image.Channels.Select(channel => Survey(channel.Run(own))).Aggregate(Join),
            Join
        );
        if (missing > 0)
            context.Note($"{missing} of the samples are NaN. Other commands refuse them unless --nan VALUE is given.");
        return new(null)
        {
            Facts =
            {
                ["format"] = context.Source?.Format,
                ["size"] = size.IsVolume ? [size.Width, size.Height, size.Depth] : new[] { size.Width, size.Height },
                ["channels"] = image.Channels.Count,
                ["color"] = image.IsColor,
                ["matrices"] = image.Matrices?.ToString(),
                ["frames"] = context.Source?.Frames,
                ["type"] = image.SampleType.Name(),
                ["spacing"] = size.IsVolume ? [spacing.X, spacing.Y, spacing.Z] : new[] { spacing.X, spacing.Y },
                ["unit"] = spacing.Unit,
                ["affine"] = image.Geometry.Affine()?.Chunk(4).ToArray(),
                ["min"] = double.IsNaN(range.Min) ? null : (float)range.Min,
                ["max"] = double.IsNaN(range.Max) ? null : (float)range.Max,
            },
        };
    }

    private static (ValueRange Range, long Missing) Survey(Image part) =>
        (part.Range(), part is Image<float> floats ? floats.Samples.Count(float.NaN) : 0);

    private static (ValueRange, long) Join((ValueRange Range, long Missing) a, (ValueRange Range, long Missing) b) =>
        (WholeImage.Join(a.Range, b.Range), a.Missing + b.Missing);
}
