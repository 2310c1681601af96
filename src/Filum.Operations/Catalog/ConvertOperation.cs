using Filum.Operations.Jobs;
using Filum.Operations.Model;
using static System.FormattableString;

namespace Filum.Operations.Catalog;

/// <summary><c>filum convert</c>.</summary>
internal sealed class ConvertOperation()
    : Operation(
        "convert",
        "Write an image in another format, sample type or spacing, or take one channel of it.",
        "photo.jpg --channel green -o green.tif"
    )
{
    private static readonly Parameter<SampleType> Type = Parameters.Choice<SampleType>(
        "type",
        "The sample type to write; by default the input's.",
        null
    );

    private static readonly Parameter<Fit> Values = Parameters.Choice<Fit>(
        "values",
        "How values enter an integer type. clip rounds them and cuts them off at the type's limits; stretch maps their minimum and maximum to those limits; "
            + "auto stretches values that do not fit, or that are fractions within -1 to 1, and else rounds.",
        Fit.Auto
    );

    private static readonly Parameter<bool> Isotropic = Parameters.Flag(
        "isotropic",
        "Resample to equal spacing along every axis."
    );

    private static readonly Parameter<double> NewSpacing = Parameters.Number(
        "new-spacing",
        "With --isotropic, the spacing to resample to; by default the smallest of the input's.",
        Bounds.Positive
    );

    private static readonly Parameter<Interpolation> Blending = Parameters.Choice<Interpolation>(
        "interpolation",
        "With --isotropic, how new samples are made; by default nearest for a mask (0 and one other value), else linear. Give nearest for labels.",
        null
    );

    private enum Fit
    {
        Auto,
        Clip,
        Stretch,
    }

    public override InputKind Input => InputKind.AllChannels;

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Type, Values, Isotropic, NewSpacing, Blending, .. ZarrParameters.All];

    public override void Check(Arguments arguments)
    {
        ZarrParameters.Check(arguments);
        if (!arguments.Get(Isotropic) && Array.Find<Parameter>([NewSpacing, Blending], arguments.IsGiven) is { } idle)
            throw new UsageException("applies only with --isotropic.", idle);
    }

    public override double WorkingBytes(OperationContext context)
    {
        int copies =
            (context.Arguments.TryGet(Type, out var type) ? type.Bytes() : 0)
            + (context.Get(Isotropic) ? Math.Max(type.Bytes(), context.Input.SampleType.Bytes()) : 0);
        return (double)Math.Max(GridOf(context).Size.Count, context.Input.Size.Count)
            * context.Input.Channels.Count
            * copies;
    }

    public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
        arguments.Get(Isotropic) ? null : Reach.Pointwise;

    public override Outcome Run(OperationContext context)
    {
        var image = context.Input;
        var type = context.Arguments.GetOrChoose(Type, () => image.SampleType);
        var fit = context.Get(Values);
        if (type == SampleType.Float32 && fit != Fit.Auto)
            throw new UsageException("applies to integer types. Give --type uint8, uint16 or int16 with it.", Values);
        if (type == SampleType.Float32)
            image = image.Map(channel => channel.AsFloat());
        if (context.Get(Isotropic))
            image = Resample(image, context);
        if (type != image.SampleType || fit == Fit.Stretch)
            image = ToIntegers(image, type, fit, context.Execution, context.Note);
        return new(new ImageProduct(image) { UnitsOf = context.Input.SampleType });
    }

    private static Geometry GridOf(OperationContext context)
    {
        if (!context.Get(Isotropic))
            return context.Input.Geometry;
        var grid = context.Input.Geometry.Isotropic(
            context.Arguments.GetOrChoose(NewSpacing, () => context.Input.Geometry.Isotropic().Spacing.X)
        );
        return grid.Size.Count <= ImageSize.MaxCount
            ? grid
            : throw new UsageException(
                $"would make a {grid.Size} image, past the limit of {ImageSize.MaxCount} samples. Give a larger --new-spacing.",
                Isotropic
            );
    }

    private static MultichannelImage Resample(MultichannelImage image, OperationContext context)
    {
        var grid = GridOf(context);
        if (grid.Spacing == image.Geometry.Spacing)
        {
            context.Note(
                "The spacing is equal already, so nothing was resampled. If the file does not state its spacing, give --spacing."
            );
            return image;
        }

        var interpolation = context.Arguments.GetOrChoose(Blending, () =>
            image.Channels.All(channel => channel.IsMask()) ? Interpolation.Nearest : Interpolation.Linear
        );
        if (interpolation == Interpolation.Linear)
            context.RequireFinite();
        context.Note(
            Invariant(
                $"Resampled from {image.Size} to {grid.Size} at a spacing of {grid.Spacing.X:G6}, by {(interpolation == Interpolation.Linear ? "linear interpolation" : "the nearest sample")}."
            )
        );
        int done = 0;
        return image.Map(channel =>
            channel.ToIsotropic(grid.Spacing.X, interpolation, context.Execution.Step(done++, image.Channels.Count))
        );
    }

    private static MultichannelImage ToIntegers(
        MultichannelImage image,
        SampleType type,
        Fit fit,
        Execution execution,
        Action<string> note
    )
    {
        ValueRange values = FormatFit.FiniteRange(image, execution);
        ValueRange limits = type.Limits();
        bool fits = FormatFit.Fits(values, type);
        bool isFloat = image.SampleType == SampleType.Float32;
        bool fractions = isFloat && execution.Anywhere(image, part => HasFractions((Image<float>)part));
        bool infinite = isFloat && execution.Anywhere(image, part => !FormatFit.Fits(part.Range(), SampleType.Float32));
        if (
            fit == Fit.Stretch
            || (fit == Fit.Auto && values.Length > 0 && (!fits || (fractions && values is { Min: >= -1, Max: <= 1 })))
        )
        {
            note(
                Invariant(
                    $"The values were stretched: {values.Min:G6} became {limits.Min}, and {values.Max:G6} became {limits.Max}.{(fit == Fit.Auto ? " --values clip keeps their scale." : "")}"
                )
            );
            return image.Map(channel => channel.Rescale(type, values, limits));
        }

        if (!fits || infinite)
            note(Invariant($"Values outside {limits.Min} to {limits.Max} were cut off."));
        if (fractions)
        {
            note(
                Invariant(
                    $"The values, from {values.Min:G6} to {values.Max:G6}, were rounded to whole numbers. --values stretch spreads them over the whole type."
                )
            );
        }
        return image.Map(channel => channel.ConvertTo(type));
    }

    private static bool HasFractions(Image<float> channel)
    {
        foreach (float sample in channel.Samples)
        {
            if (sample != MathF.Floor(sample))
                return true;
        }

        return false;
    }
}
