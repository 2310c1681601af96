using Filum.Cocircular;
using Filum.Operations.Model;
using Filum.Tensors;

namespace Filum.Operations.Catalog;

/// <summary>
/// What the <c>filum cocircular</c> commands that filter values share: which values, and on what scale.
/// </summary>
internal abstract class CocircularSignalOperation(string name, string summary, string example)
    : CocircularOperation(name, summary, example)
{
    protected static readonly Parameter<Signal> On = Parameters.Choice<Signal>(
        "on",
        "What to filter: the image, or the anisotropy or the trace of its structure tensor.",
        Signal.Input
    );

    protected static readonly Parameter<double> Range = Parameters.Number(
        "range",
        "The scale M of weights that are not binary: by default 1 on anisotropy, 255 on 8-bit input, and else the maximum less the minimum.",
        Bounds.Positive
    );

    protected enum Signal
    {
        Input,
        Anisotropy,
        Trace,
    }

    /// <summary>
    /// The first graph, and the values to filter in a type that it takes. With <paramref name="levels"/>, a binary
    /// graph's anisotropy is in 16 bits.
    /// </summary>
    protected static (CocircularGraph Graph, MultichannelImage Values) Prepare(
        OperationContext context,
        bool levels,
        Execution execution
    )
    {
        var on = context.Get(On);
        bool binary = IsBinary(context);
        if (binary && context.Arguments.IsGiven(Range))
            context.Note("--range has no effect with binary weights.");
        var (tensors, ofInput) = FirstTensors(context, execution.Part(0, 0.45));
        if (!binary || on != Signal.Input)
            context.RequireFinite();

        var values = context.Input;
        if (on != Signal.Input)
        {
            var own = StructureTensor.Strongest(
                ofInput ? tensors : TensorOperation.TensorsOf(values, context, execution with { Progress = null })
            );
            values = new(
                on == Signal.Trace ? TensorOperation.TraceOf(own, context)
                : binary && levels ? own.AnisotropyLevels()
                : own.Anisotropy()
            );
        }

        double range = context.Arguments.GetOrChoose(Range, () =>
            on == Signal.Anisotropy ? 1 : CocircularOptions.RangeFor(values, execution)
        );
        return (
            GraphOf(tensors, range, context, execution.Part(0.45, 1)),
            binary ? values : values.Map(channel => channel.AsFloat())
        );
    }

    protected static Outcome OutcomeOf(MultichannelImage result, OperationContext context) =>
        new(
            context.Get(On) switch
            {
                Signal.Input => new ImageProduct(result) { UnitsOf = context.Input.SampleType },
                Signal.Trace => new ImageProduct(result),
                _ => new ImageProduct(result) { NaturalRange = TensorOperation.AnisotropyRange },
            }
        );
}
