using Filum.Operations.Model;
using Filum.Paths;

namespace Filum.Operations.Catalog;

/// <summary><c>filum path cycle-open</c> and <c>cycle-close</c>.</summary>
internal sealed class CycleOperation(string name, string summary, bool dark)
    : Operation($"path {name}", summary, "photo.png --successors \"1,0 0,1 -1,-1\" -o cycles.png")
{
    private static readonly Parameter<GridStep[][]> Successors = PathParameters.SuccessorsParameter(required: true);
    private static readonly Parameter<int> Length = Parameters.Integer(
        "length",
        "Count only closed walks of exactly this many steps; by default every cycle counts.",
        new(2)
    );

    public override IReadOnlyList<Parameter> OwnParameters => [Successors, Length];

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count
        * (
            context.Arguments.IsGiven(Length)
                ? 12.0
                : (context.Input.Channels[0].IsMask() ? 7.0 : 50.0) * context.Get(Successors).Max(steps => steps.Length)
        );

    public override Outcome Run(OperationContext context)
    {
        context.WarnOfUnequalSpacing();
        var adjacency = PathParameters.AdjacencyOf(context, Successors);
        if (!CycleMorphology.HasCycle(adjacency, context.Input.Size))
        {
            throw new UsageException(
                $"has no cycle in a {context.Input.Size} image, so nothing would be kept. Add steps that lead back, as in \"1,0 0,1 -1,-1\".",
                Successors
            );
        }
        int? length = context.Arguments.TryGet(Length, out int steps) ? steps : null;
        try
        {
            var result = context.MapChannels(
                (channel, execution) =>
                    dark
                        ? CycleMorphology.Close(channel, adjacency, length, execution)
                        : CycleMorphology.Open(channel, adjacency, length, execution)
            );
            if (
                result.Channels.All(channel => channel.Range().Length == 0)
                && context.Input.Channels.Any(channel => channel.Range().Length > 0)
            )
            {
                context.Note(
                    $"No {(dark ? "dark" : "bright")} structure holds a {(length is null ? "cycle" : $"closed walk of {length} steps")}, so the result is blank."
                );
            }
            return new(new ImageProduct(result));
        }
        catch (ArgumentException exception) when (exception.ParamName is "length" or "adjacency")
        {
            throw new UsageException(
                $"asks too much: {Sentence.Continue(exception)}",
                exception.ParamName == "length" ? Length : Successors
            );
        }
    }
}
