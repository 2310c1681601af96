using Filum.Classical;
using Filum.Cocircular;
using Filum.Graphs;
using Filum.Operations.Model;
using Filum.Tensors;

namespace Filum.Operations.Catalog;

/// <summary>
/// <c>filum cocircular dilate</c>, <c>erode</c>, <c>open</c>, <c>close</c>, and <c>asf</c>, whose operator
/// <c>--first</c> chooses.
/// </summary>
internal sealed class CocircularFilter(string name, string summary, string example, GraphOperator? fixedOperator)
    : CocircularSignalOperation(name, summary, example)
{
    /// <summary>Rounds need not come to rest. This many are always taken, and more on a small image.</summary>
    private const int AllowedRounds = 1000;

    /// <summary>The samples that all the rounds may then have, where no image counts as less than the least.</summary>
    private const long AllowedSamples = 2_000_000_000;
    private const long LeastSamples = 10_000;

    private static readonly Parameter<int> Rounds = Parameters.Integer(
        "rounds",
        "How many times to apply the operator, each time on a graph rebuilt from its last result. More rounds bridge wider gaps. Anisotropy weights on the anisotropy keep the first directions.",
        new(1),
        1
    );

    public override IReadOnlyList<Parameter> OwnParameters =>
        fixedOperator is null
            ? [On, MorphParameters.First, Steps, .. GraphParameters, Range, Rounds]
            : [On, Steps, .. GraphParameters, Range, Rounds];

    public override Reach? ReachOf(Arguments arguments, Geometry geometry)
    {
        double steps = arguments.Get(Steps);
        double radius = arguments.TryGet(Radius, out int given)
            ? given
            : CocircularOptions.DefaultRadius(geometry.Size);
        double edges =
            steps
            * fixedOperator switch
            {
                GraphOperator.Dilate or GraphOperator.Erode => 1,
                null => 2 * (steps + 1),
                _ => 2,
            };
        return steps == GraphSteps.Infinite
            ? null
            : Reach.Round(geometry, along =>
                arguments.Get(Rounds) * ((edges * radius) + TensorOperation.ReachOfTensors(arguments, along))
            );
    }

    public override Outcome Run(OperationContext context)
    {
        int rounds = context.Get(Rounds);
        long most = Math.Max(AllowedRounds, AllowedSamples / Math.Max(LeastSamples, context.WholeSize.Count));
        if (rounds > most)
            throw new UsageException($"can be at most {most} for a {context.WholeSize} image.", Rounds);
        int steps = context.Get(Steps);
        bool onAnisotropy = context.Get(On) == Signal.Anisotropy;
        if (rounds > 1 || (fixedOperator is null && context.Get(MorphParameters.First) == FirstFilter.Mean))
            context.RequireFinite();
        var (graph, image) = Prepare(context, levels: true, context.Execution.Step(0, rounds).Part(0, 0.35));
        for (int round = 0; round < rounds; round++)
        {
            var execution = context.Execution.Step(round, rounds);
            if (round > 0)
            {
                graph =
                    onAnisotropy && context.Get(Weights) == CocircularWeights.Anisotropy
                        ? graph.WithAnisotropy(image.Channels[0].AsFloat(), execution.Part(0, 0.35))
                        : GraphOf(
                            TensorOperation.TensorsOf(image, context, execution.Part(0, 0.15)),
                            context.Get(Range),
                            context,
                            execution.Part(0.15, 0.35)
                        );
            }

            int done = 0;
            int total = image.Channels.Count;
            var before = image;
            image = image.Map(channel =>
            {
                var part = execution.Part(0.35, 1).Step(done++, total);
                return fixedOperator is { } which
                    ? graph.Apply(which, channel, steps, part)
                    : SizeLimits.Blaming([Steps], () =>
                        graph.Alternate(channel, steps, context.Get(MorphParameters.First), part)
                    );
            });

            // After the first round the graph depends on the image alone. Slabs must all take the same rounds.
            if (round > 0 && context.Execution.Slab is null && AreSame(before, image))
                break;
        }

        return OutcomeOf(
            onAnisotropy && IsBinary(context)
                ? image.Map(levels => levels.ConvertTo<float>(1.0 / StructureTensor.FullAnisotropy))
                : image,
            context
        );
    }

    private static bool AreSame(MultichannelImage one, MultichannelImage other) =>
        one.Channels.Zip(other.Channels).All(pair => pair.First.HasSamplesOf(pair.Second));
}
