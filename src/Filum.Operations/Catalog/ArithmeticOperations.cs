using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum arithmetic</c>.</summary>
internal sealed class ArithmeticOperation(Arithmetic what, string summary, string example)
    : Operation($"arithmetic {what.ToString().ToLowerInvariant()}", summary, $"photo.png {example}")
{
    private static readonly InputParameter With = new("with", "The second image, of the input's size.");
    private static readonly Parameter<double> Value = Parameters.Level("value", "A number in place of a second image.");

    public override IReadOnlyList<Parameter> OwnParameters => what == Arithmetic.Mask ? [With] : [With, Value];

    public static IReadOnlyList<Operation> All() =>
        [
            new ArithmeticOperation(Arithmetic.Add, "The sum, as floats.", "--value 20 -o sum.tif"),
            new ArithmeticOperation(
                Arithmetic.Subtract,
                "The input less the other, as floats.",
                "--with seeds.png -o rest.tif"
            ),
            new ArithmeticOperation(Arithmetic.Multiply, "The product, as floats.", "--value 0.5 -o half.tif"),
            new ArithmeticOperation(
                Arithmetic.Divide,
                "The input over the other, as floats; 0 where the other is 0.",
                "--value 255 -o fractions.tif"
            ),
            new ArithmeticOperation(
                Arithmetic.Difference,
                "How far the two are apart, as floats.",
                "--with seeds.png -o apart.tif"
            ),
            new ArithmeticOperation(
                Arithmetic.Min,
                "The lesser of the two; of two masks, what is in both.",
                "--with mask.png -o both.png"
            ),
            new ArithmeticOperation(
                Arithmetic.Max,
                "The greater of the two; of two masks, what is in either.",
                "--with mask.png -o either.png"
            ),
            new ArithmeticOperation(
                Arithmetic.Mask,
                "The input where the other is not 0, and 0 elsewhere.",
                "--with mask.png -o inside.png"
            ),
        ];

    public override void Check(Arguments arguments)
    {
        if (arguments.IsGiven(With) == arguments.IsGiven(Value))
        {
            throw new UsageException(
                what == Arithmetic.Mask
                    ? "must name the mask."
                    : "or --value must say what to combine the input with. Give one of them.",
                With
            );
        }
        if (what == Arithmetic.Divide && arguments.TryGet(Value, out double value) && value == 0)
            throw new UsageException("cannot be 0 in a division.", Value);
    }

    public override double WorkingBytes(OperationContext context) =>
        4.0 * context.Input.Size.Count * context.Input.Channels.Count;

    public override Reach ReachOf(Arguments arguments, Geometry geometry) => Reach.Pointwise;

    public override Outcome Run(OperationContext context)
    {
        context.RequireFinite();
        if (context.Companion(With) is { } other)
        {
            context.RequireFinite(With);
            if (
                what == Arithmetic.Divide
                && context.Execution.Anywhere(other, part => part.ToMask().Samples.Contains(byte.MinValue))
            )
            {
                context.Note("Some samples of --with are 0, and the result is 0 there.");
            }
        }

        var result = context.MapChannels(With, (channel, second, execution) =>
            second is null
                ? ImageArithmetic.Combine(channel, what, context.Get(Value), execution)
                : ImageArithmetic.Combine(channel, what, second, execution)
        );

        // A ratio or a product of two images is in the units of neither.
        bool keepsUnits = what is not (Arithmetic.Multiply or Arithmetic.Divide) || context.Arguments.IsGiven(Value);
        return new(new ImageProduct(result) { UnitsOf = keepsUnits ? context.Input.SampleType : null });
    }
}

/// <summary><c>filum invert</c>.</summary>
internal sealed class InvertOperation() : Operation("invert", "Exchange dark and bright.", "photo.png -o negative.png")
{
    private static readonly Parameter<double> Top = Parameters.Level(
        "top",
        "Each value is taken from this one: by default 255 for uint8, 65535 for uint16, -1 for int16 and 0 for floats. Any other gives floats."
    );

    public override IReadOnlyList<Parameter> OwnParameters => [Top];

    public override double WorkingBytes(OperationContext context) =>
        (double)context.Input.Size.Count
        * context.Input.Channels.Count
        * (context.Arguments.IsGiven(Top) ? 4 : context.Input.SampleType.Bytes());

    public override Reach ReachOf(Arguments arguments, Geometry geometry) => Reach.Pointwise;

    public override Outcome Run(OperationContext context)
    {
        var limits = context.Input.SampleType.Limits();
        double top = context.Arguments.GetOrChoose(Top, () => limits.Min + limits.Max);
        if (!context.Arguments.IsGiven(Top) && SetValue(context) is > 0 and var set && set != top)
        {
            context.Note(
                FormattableString.Invariant(
                    $"This looks like a mask of 0 and {set}, and its inverse is none. --top {set} exchanges the two."
                )
            );
        }
        return new(
            new ImageProduct(
                context.MapChannels((channel, execution) => ImageArithmetic.Invert(channel, top, execution))
            )
            {
                UnitsOf = context.Input.SampleType,
            }
        );
    }

    /// <summary>The value of a mask's set samples: 0 if there is none, and NaN if it is no mask.</summary>
    private static double SetValue(OperationContext context) =>
        context.Execution.Overall(
            context.Input.Size,
            own => context.Input.Channels[0].Run(own) is var part && part.IsMask() ? part.Range().Max : double.NaN,
            (a, b) => a == 0 || b == 0 || a == b ? Math.Max(a, b) : double.NaN
        );
}
