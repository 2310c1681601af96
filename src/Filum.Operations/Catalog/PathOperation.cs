using Filum.Drawing;
using Filum.Operations.Model;
using Filum.Paths;
using static Filum.Operations.Catalog.PathParameters;

namespace Filum.Operations.Catalog;

/// <summary>The <c>filum path</c> commands that take the options of a path opening.</summary>
internal abstract class PathOperation(string name, string summary, string example)
    : Operation($"path {name}", summary, example)
{
    public static IReadOnlyList<Operation> All() =>
        [
            new Filter(
                "open",
                "Keep the bright structures that hold a path of --length pixels, however it winds.",
                "photo.png --length 40 -o long.png",
                dark: false
            ),
            new Filter(
                "close",
                "The same for dark structures: fill those that are shorter.",
                "photo.png --length 40 --missing 2 -o long.png",
                dark: true
            ),
            new FirstPoints(),
            new Transform(),
            new Granulometry(),
            new RorpoOperation(),
            new CycleOperation(
                "cycle-open",
                "Keep the bright pixels that lie on a cycle of --successors.",
                dark: false
            ),
            new CycleOperation("cycle-close", "The same for dark pixels.", dark: true),
        ];

    public override void Check(Arguments arguments) => PathParameters.Check(arguments);

    public override double WorkingBytes(OperationContext context) =>
        PathMorphology.WorkingBytes(
            context.Input.Channels[0],
            context.Get(Length),
            OptionsOf(context),
            context.Execution
        ) + ((double)context.Input.Size.Count * context.Input.SampleType.Bytes() * context.Input.Channels.Count);

    private sealed class Filter(string name, string summary, string example, bool dark)
        : PathOperation(name, summary, example)
    {
        public override IReadOnlyList<Parameter> OwnParameters =>
            [Length, Cones, Successors, Missing, Constrained, Gap, Border, Pad];

        public override Reach ReachOf(Arguments arguments, Geometry geometry) =>
            ReachOfPaths(arguments, arguments.Get(Length));

        public override Outcome Run(OperationContext context)
        {
            context.WarnOfUnequalSpacing();
            var options = OptionsOf(context);
            var result = context.MapChannels(
                (channel, execution) =>
                    SizeLimits.Blaming([Length, Missing], () =>
                        dark
                            ? PathMorphology.Close(channel, context.Get(Length), options, execution)
                            : PathMorphology.Open(channel, context.Get(Length), options, execution)
                    )
            );
            if (
                result.Channels.All(channel => channel.Range().Length == 0)
                && context.Input.Channels.Any(channel => channel.Range().Length > 0)
            )
            {
                context.Note(
                    $"No {(dark ? "dark" : "bright")} structure holds a path of {context.Get(Length)} pixels, so the result is blank."
                );
            }
            return new(new ImageProduct(result) { UnitsOf = result.SampleType });
        }
    }

    private sealed class FirstPoints()
        : Operation(
            "path first-points",
            "Keep the bright pixels at which a path of --length pixels starts.",
            "photo.png --length 20 --successors \"1,-1 1,0 1,1\" -o starts.png"
        )
    {
        private static readonly Parameter<GridStep[][]> Steps = SuccessorsParameter(required: true);

        public override IReadOnlyList<Parameter> OwnParameters => [Length, Steps];

        public override double WorkingBytes(OperationContext context) =>
            PathMorphology.WorkingBytes(
                context.Input.Channels[0],
                context.Get(Length),
                new() { Adjacency = AdjacencyOf(context, Steps) },
                context.Execution
            ) + ((double)context.Input.Size.Count * context.Input.SampleType.Bytes() * context.Input.Channels.Count);

        public override Outcome Run(OperationContext context)
        {
            context.WarnOfUnequalSpacing();
            var result = context.MapChannels(
                (channel, execution) =>
                    PathMorphology.FirstPoints(channel, context.Get(Length), AdjacencyOf(context, Steps), execution)
            );
            return new(new ImageProduct(result) { UnitsOf = result.SampleType });
        }
    }

    private sealed class Transform()
        : PathOperation(
            "transform",
            "Give each pixel of a mask the length of its longest path.",
            "mask.png -o lengths.tif"
        )
    {
        private static readonly Parameter<int> Limit = Parameters.Integer(
            "length",
            "The greatest length to write: longer and endless paths get this one.",
            new(1)
        );

        public override string Details =>
            "The lengths are floats; with --border infinite, an endless path's is infinity.";

        public override IReadOnlyList<Parameter> OwnParameters =>
            [Limit, Cones, Successors, Constrained, Gap, Border, Pad];

        public override double WorkingBytes(OperationContext context) =>
            PaddedSamples(context)
            * (
                3
                + (8 * context.Input.Channels.Count)
                + (Math.Min(context.Execution.Threads, 7) * 12 * (context.Get(Constrained) ? 2 : 1))
            );

        public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
            arguments.TryGet(Limit, out int limit) ? ReachOfPaths(arguments, limit) : null;

        public override Outcome Run(OperationContext context)
        {
            context.WarnOfUnequalSpacing();
            var options = OptionsOf(context);
            if (context.Execution.Anywhere(context.Input, part => !part.IsMask()))
            {
                context.Note(
                    "The input is not a mask, so every sample but 0 was taken as set. Threshold it first, or see 'filum path granulometry'."
                );
            }
            try
            {
                var lengths = context.MapChannels(
                    (channel, execution) => Limited(PathMorphology.Transform(channel, options, execution), context)
                );
                return new(new ImageProduct(lengths) { IsCount = true });
            }
            catch (CyclicAdjacencyException)
            {
                throw new UsageException(
                    "has a cycle, so a path can go on for ever and none is the longest. Leave out the steps that lead back, or see 'filum path cycle-open'.",
                    Successors
                );
            }
        }

        private static Image<float> Limited(Image<float> lengths, OperationContext context)
        {
            if (context.Arguments.TryGet(Limit, out int limit))
            {
                foreach (ref float length in lengths.Samples)
                    length = Math.Min(length, limit);
            }

            return lengths;
        }
    }

    private sealed class Granulometry()
        : PathOperation(
            "granulometry",
            "Measure how much of the image each length up to --length keeps.",
            "photo.png --dark --length 60 --step 5 -o lengths.csv --plot lengths.png"
        )
    {
        private const int MostRows = 100_000;

        private static readonly Parameter<int> Step = Parameters.Integer(
            "step",
            "From one length to the next.",
            new(1),
            1
        );
        private static readonly OutputParameter Plot = new("plot", "Also write a picture of the curve.");

        public override string Details =>
            "Here --length is the greatest length to measure. The table has the columns length, volume, remaining and removed.";

        public override OutputKind Output => OutputKind.Table;

        public override IReadOnlyList<Parameter> OwnParameters =>
            [Length, Step, Dark, Plot, Cones, Successors, Missing, Constrained, Gap, Border, Pad];

        public override void Check(Arguments arguments)
        {
            base.Check(arguments);
            if (arguments.Get(Length) / arguments.Get(Step) > MostRows)
                throw new UsageException($"would make more than {MostRows} rows. Give a larger --step.", Length);
        }

        public override Outcome Run(OperationContext context)
        {
            var image = context.SingleChannel("a granulometry");
            context.RequireFinite();
            if (image.Range().Length == 0)
                context.Note("The image is constant, so it has no volume to measure.");
            context.WarnOfUnequalSpacing();
            var options = OptionsOf(context);
            int first = options.Missing + 1;
            int last = context.Get(Length);
            int step = context.Get(Step);
            int[] lengths =
            [
                .. Enumerable
                    .Range(1, last / step)
                    .Select(i => i * step)
                    .Where(length => length > first)
                    .Prepend(first)
                    .Append(last)
                    .Distinct(),
            ];
            var granulometry = SizeLimits.Blaming([Length, Missing], () =>
                PathGranulometry.Measure(image, lengths, options, context.Get(Dark), context.Execution)
            );
            var outcome = new Outcome(
                new TableProduct(
                    ["length", "volume", "remaining", "removed"],
                    [
                        .. granulometry.Rows.Select(row =>
                            new object[] { row.Size, row.Volume, row.Remaining, row.Removed }
                        ),
                    ]
                ).InUnit("length", PixelTables.StepOf(image.Geometry))
            );
            if (context.Arguments.IsGiven(Plot))
            {
                outcome.Others[Plot] = new ImageProduct(
                    Plots.Granulometry(
                        PixelTables.Title("length", PixelTables.StepOf(image.Geometry)),
                        (context.Get(Dark) ? "dark" : "bright", granulometry)
                    )
                );
            }
            return outcome;
        }
    }
}
