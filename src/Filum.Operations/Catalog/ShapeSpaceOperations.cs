using Filum.Operations.Model;
using Filum.Trees;

namespace Filum.Operations.Catalog;

/// <summary>What the commands on a shape space share.</summary>
internal abstract class ShapeSpaceOperation(string name, string summary, string example)
    : TreeOperation(name, summary, example)
{
    /// <summary>Below this, the grid decides a shape more than the object does.</summary>
    protected const int UsualMinArea = 30;

    protected static readonly Parameter<ShapeExtrema> Extrema = Parameters.Choice<ShapeExtrema>(
        "extrema",
        "Whether the shapes of interest have low values of the attribute or high ones. By default maxima for gradient, and else minima.",
        null
    );

    protected static readonly Parameter<ShapeMeasure> By = Parameters.Choice<ShapeMeasure>(
        "by",
        "What a group of neighboring shapes is measured by: the attribute's range, its level, the number of shapes, their summed depth, or the image's gradient summed over their ring.",
        ShapeMeasure.Height
    );

    protected static readonly Parameter<int> MinArea = Parameters.Integer(
        "min-area",
        $"Smaller shapes are passed over. By default 1, or {UsualMinArea} where Filum chooses the limits.",
        new(1)
    );

    public override void Check(Arguments arguments)
    {
        base.Check(arguments);
        if (arguments.TryGet(Attribute, out var formulas) && formulas.Length > 1)
        {
            throw new UsageException(
                "takes no list here. Combine attributes by arithmetic, as in \"circularity+noncompactness\".",
                Attribute
            );
        }
    }

    protected override double NodeBytes(OperationContext context) => 260;

    protected static ShapeSpace SpaceOf(
        ComponentTree tree,
        OperationContext context,
        Execution execution,
        bool apartFromFrame = false
    )
    {
        var formula = context.Get(Attribute)[0];
        if (context.Get(By) == ShapeMeasure.Variation)
            context.RequireFinite();
        var extrema = context.Arguments.GetOrChoose(Extrema, () =>
            formula.Text == "gradient" ? ShapeExtrema.Maxima : ShapeExtrema.Minima
        );
        double[] values = Measure(formula, tree, context, execution, finite: true);

        // The root is the picture's frame. A square one is nearly round, and would join unrelated things into one
        // group.
        if (apartFromFrame)
            values[0] = Math.Max(1, values.Max());
        return new(tree, values, extrema, context.Arguments.GetOrChoose(MinArea, () => 1), execution.CancellationToken);
    }
}

/// <summary><c>filum tree shape</c>.</summary>
internal sealed class TreeShapeOperation()
    : ShapeSpaceOperation(
        "shape",
        "Keep or remove shapes by how they compare with those around them, where no one threshold would do.",
        "photo.png --tree min --like round -o round.png"
    )
{
    private static readonly Parameter<Likeness> Like = Parameters.Choice<Likeness>(
        "like",
        "Keep the things that are round, or long and thin. This chooses the attribute, and the limits that are not given.",
        null
    );
    private static readonly Parameter<double> Keep = Number(
        "keep",
        "Keep only the groups around the extrema that measure less than this (by level around maxima: more)."
    );
    private static readonly Parameter<double> Remove = Number("remove", "Remove those groups, and keep all else.");
    private static readonly Parameter<double> Seed = Number(
        "seed",
        "Count only the minima below this value, or the maxima above it."
    );
    private static readonly Parameter<double> Extinction = Parameters.Number(
        "extinction",
        "Count only the extrema whose group measures at least this when it joins a greater one.",
        new(0)
    );

    private enum Likeness
    {
        Round,
        Thin,
    }

    public override string Details => "Without --keep or --remove, only the chosen extrema themselves are kept.";

    public override IReadOnlyList<Parameter> OwnParameters =>
        [
            Tree,
            Like,
            Attribute,
            Extrema,
            By,
            Keep,
            Remove,
            Seed,
            Extinction,
            MinArea,
            Rule,
            Mask,
            Connectivity.Parameter,
        ];

    public override void Check(Arguments arguments)
    {
        base.Check(arguments);
        if (!arguments.IsGiven(Like) && !arguments.IsGiven(Attribute))
        {
            throw new UsageException(
                "or --like must say which shapes to seek. Give one of them, such as --like round.",
                Attribute
            );
        }
        if (arguments.IsGiven(Keep) && arguments.IsGiven(Remove))
            throw new UsageException("and --remove are opposites. Give one of them.", Keep);
        if (arguments.IsGiven(Like) && Array.Find<Parameter>([Attribute, Extrema, By], arguments.IsGiven) is { } idle)
        {
            throw new UsageException(
                "is chosen by --like. To choose it yourself, give --attribute without --like.",
                idle
            );
        }
        if (
            arguments.Get(By) != ShapeMeasure.Level
            && Array.Find([Keep, Remove], limit => arguments.TryGet(limit, out double value) && value <= 0) is { } empty
        )
        {
            throw new UsageException("must be above 0, since no group measures less.", empty);
        }
    }

    public override IReadOnlyList<Fact> Facts => FilterFacts;

    public override Outcome Run(OperationContext context)
    {
        var arguments = context.Arguments;
        bool automatic = !Array.Exists([Like, Keep, Remove, Seed, Extinction], (Parameter parameter) =>
            arguments.IsGiven(parameter)
        );
        if (arguments.TryGet(Like, out var like))
            ChooseFor(like, context);
        if (arguments.IsGiven(Remove) && !arguments.IsGiven(Rule) && !arguments.IsGiven(Mask))
        {
            context.Note(
                "Under the direct rule, noise within a removed shape keeps its level, so the shape may stay visible. --rule subtractive lowers that too."
            );
        }
        if (automatic)
            arguments.GetOrChoose(MinArea, () => UsualMinArea);
        return Filter(context, (tree, execution) =>
        {
            var space = SpaceOf(tree, context, execution.Part(0, 0.7), apartFromFrame: arguments.IsGiven(Like));
            if (automatic)
                arguments.GetOrChoose(Seed, () => ChooseSeed(space, context));
            var selection = new ShapeSelection
            {
                By = context.Get(By),
                Limit = Value(Keep) ?? Value(Remove),
                Seed = Value(Seed),
                Extinction = Value(Extinction),
            };
            return arguments.IsGiven(Remove)
                ? space.Remove(selection, execution.Part(0.7, 1))
                : space.Keep(selection, execution.Part(0.7, 1));
        });

        double? Value(Parameter<double> parameter) => arguments.TryGet(parameter, out double value) ? value : null;
    }

    /// <summary>
    /// Round is within 3% of the least noncompactness, a disk's or a ball's; a square is 5% above it. Thin is the
    /// paper's vessel.
    /// </summary>
    private static void ChooseFor(Likeness like, OperationContext context)
    {
        var (attribute, seed, height) =
            like == Likeness.Thin ? ("elongation", 0.05, 0.09)
            : context.Input.Size.IsVolume ? ("noncompactness", 0.238, 0.014)
            : ("noncompactness", 0.164, 0.01);
        context.Arguments.GetOrChoose(Attribute, () => [new(attribute)]);
        context.Arguments.GetOrChoose(Seed, () => seed);
        context.Arguments.GetOrChoose(MinArea, () => UsualMinArea);
        if (!context.Arguments.IsGiven(Remove))
            context.Arguments.GetOrChoose(Keep, () => height);
    }

    private static double ChooseSeed(ShapeSpace space, OperationContext context)
    {
        double[] levels = space.SecondTree.Level();
        double best = context.Get(Extrema) == ShapeExtrema.Minima ? levels.Min() : levels.Max();
        double seed = best + (0.1 * (levels[0] - best));
        context.Note(
            FormattableString.Invariant(
                $"No limit was given, so the extrema in the best tenth of the attribute's range were kept: --seed {seed:G4}."
            )
        );
        return seed;
    }

    private static Parameter<double> Number(string name, string help) =>
        new(name, ParameterKind.Number, "X", help, "a number", text => Parameters.Within<double>(text, AnyNumber));
}

/// <summary><c>filum tree saliency</c>.</summary>
internal sealed class TreeSaliencyOperation()
    : ShapeSpaceOperation(
        "saliency",
        "Draw the contour of each extremal shape, as bright as its extinction value.",
        "photo.png --tree shapes --attribute context --min-area 20 -o contours.png"
    )
{
    public override string Details => "The attribute is the gradient by default.";

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Tree, Attribute, Extrema, By, MinArea, Connectivity.Parameter];

    public override Outcome Run(OperationContext context)
    {
        context.Arguments.GetOrChoose(Attribute, () => [new("gradient")]);
        return new(
            new ImageProduct(
                context.MapChannels(
                    (channel, execution) =>
                        SpaceOf(Build(channel, context, execution.Part(0, 0.3)), context, execution.Part(0.3, 0.7))
                            .Saliency(context.Get(By), execution.Part(0.7, 1))
                )
            )
        );
    }
}
