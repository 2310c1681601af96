using Filum.Measurement;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>An operation on a network. Given a mask in its place, it measures that first, with no options.</summary>
internal abstract class NetworkOperation(string name, string summary, string example)
    : Operation(name, summary, example)
{
    public override IReadOnlyList<ValueKind> Takes => [ValueKind.Network, ValueKind.Image];

    /// <summary>By default it writes no file, and its facts are its result.</summary>
    public override OutputKind Output => OutputKind.None;

    public override IReadOnlyList<Parameter> OwnParameters => [];

    public override double WorkingBytes(OperationContext context) =>
        (context.Source?.Image.Size.Count ?? 0) * MeasureOperation.BytesPerSample;

    public sealed override Outcome Run(OperationContext context) => Run(context.Network ?? Measure(context), context);

    /// <summary>Does the work.</summary>
    protected abstract Outcome Run(Network network, OperationContext context);

    private static Network Measure(OperationContext context)
    {
        var mask = GivenMask.Of(context.Input, context.Files?.Input ?? "The input", context.Note, isView: false);
        return Network.Of(mask, execution: context.Execution);
    }
}
