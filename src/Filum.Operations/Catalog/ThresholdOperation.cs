using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum threshold</c>.</summary>
internal sealed class ThresholdOperation()
    : Operation("threshold", "Make a mask of the samples within some values.", "photo.png --min 128 -o mask.png")
{
    private static readonly Parameter<double> Min = Parameters.Level(
        "min",
        "The least value to take. Without --min and --max it is Otsu's threshold."
    );
    private static readonly Parameter<double> Max = Parameters.Level("max", "The greatest value to take.");
    private static readonly Parameter<bool> Dark = Parameters.Flag("dark", "Take what is below Otsu's threshold.");

    public override IReadOnlyList<Parameter> OwnParameters => [Min, Max, Dark];

    public override void Check(Arguments arguments)
    {
        if (arguments.Get(Dark) && (arguments.IsGiven(Min) || arguments.IsGiven(Max)))
        {
            throw new UsageException(
                "is for the automatic threshold. With one of your own, --max alone takes the dark samples.",
                Dark
            );
        }
        if (arguments.TryGet(Min, out double min) && arguments.TryGet(Max, out double max) && min > max)
            throw new UsageException("cannot be above --max.", Min);
    }

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * context.Input.Channels.Count;

    public override Reach ReachOf(Arguments arguments, Geometry geometry) => Reach.Pointwise;

    public override Outcome Run(OperationContext context)
    {
        if (!context.Arguments.IsGiven(Min) && !context.Arguments.IsGiven(Max) && !Choose(context))
        {
            context.Note("The image is constant, so there is no threshold and the mask is empty.");
            return new(new ImageProduct(new Image<byte>(context.Input.Geometry)));
        }

        double min = context.Arguments.TryGet(Min, out double least) ? least : double.NegativeInfinity;
        double max = context.Arguments.TryGet(Max, out double most) ? most : double.PositiveInfinity;
        return new(
            new ImageProduct(
                context.MapChannels((channel, execution) => Thresholds.Between(channel, min, max, execution))
            )
        );
    }

    /// <summary>
    /// Sets --min or --max to a value that gives the same mask when it is typed in. Tells whether there is one.
    /// </summary>
    private static bool Choose(OperationContext context)
    {
        var image = context.SingleChannel("an automatic threshold");
        context.RequireFinite();
        var range = context.Execution.RangeOf(image);
        double otsu = Thresholds.Otsu(image, context.Execution);
        if (range.Length == 0)
            return false;
        bool isFloat = image.SampleType == SampleType.Float32;
        double first = isFloat ? Math.Max((float)otsu, MathF.BitIncrement((float)range.Min)) : Math.Ceiling(otsu);
        if (context.Get(Dark))
            context.Arguments.GetOrChoose(Max, () => isFloat ? MathF.BitDecrement((float)first) : first - 1);
        else
            context.Arguments.GetOrChoose(Min, () => first);
        return true;
    }
}
