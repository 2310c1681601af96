using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum tree filter</c>.</summary>
internal sealed class TreeFilterOperation()
    : TreeOperation(
        "filter",
        "Keep the components whose --attribute is from --min to --max, without moving any contour.",
        "photo.png --tree min --attribute area --min 200 -o large.png"
    )
{
    private static readonly Parameter<double?[]> Min = Limits("min", "least");
    private static readonly Parameter<double?[]> Max = Limits("max", "greatest");

    public override string Details =>
        "The attribute is the area by default. With a list, a node must pass them all: --attribute area,elongation --min 50, --max ,0.2";

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Tree, Attribute, Min, Max, Rule, Mask, Connectivity.Parameter];

    public override void Check(Arguments arguments)
    {
        base.Check(arguments);
        var formulas = arguments.GetOrChoose(Attribute, () => [new("area")]);
        foreach (
            var limits in new[] { Min, Max }.Where(limits =>
                arguments.IsGiven(limits) && arguments.Get(limits).Length != formulas.Length
            )
        )
        {
            throw new UsageException(
                $"must have one entry for each attribute: {formulas.Length}, not {arguments.Get(limits).Length}. An empty entry sets no limit, as in \"50,\".",
                limits
            );
        }
        foreach (var (i, formula) in formulas.Index())
        {
            if (Limit(arguments, Min, i) is null && Limit(arguments, Max, i) is null)
                throw new UsageException($"or --max is needed, to say which values of {formula.Text} to keep.", Min);
            if (Limit(arguments, Min, i) > Limit(arguments, Max, i))
                throw new UsageException($"is above --max, so no {formula.Text} could be kept.", Min);
        }
    }

    public override IReadOnlyList<Fact> Facts => FilterFacts;

    public override Outcome Run(OperationContext context) => Filter(context, (tree, execution) =>
        {
            var formulas = context.Get(Attribute);
            return formulas
                .Select(
                    (formula, i) =>
                        tree.Within(
                            Measure(formula, tree, context, execution.Step(i, formulas.Length)),
                            Limit(context.Arguments, Min, i) ?? double.NegativeInfinity,
                            Limit(context.Arguments, Max, i) ?? double.PositiveInfinity
                        )
                )
                .Aggregate((first, second) => [.. first.Zip(second, (a, b) => a && b)]);
        });

    protected override double NodeBytes(OperationContext context) => AttributeBytes(context.Get(Attribute));

    private static double? Limit(Arguments arguments, Parameter<double?[]> parameter, int index) =>
        arguments.TryGet(parameter, out double?[]? limits) ? limits[index] : null;

    private static Parameter<double?[]> Limits(string name, string word) =>
        new(
            name,
            ParameterKind.Numbers,
            "X",
            $"The {word} value to keep; with a list of attributes, one for each.",
            "a number, or a list of them with one for each attribute",
            text =>
                [
                    .. text.Split(',')
                        .Select(part =>
                            string.IsNullOrWhiteSpace(part) ? (double?)null : Parameters.Within<double>(part, AnyNumber)
                        ),
                ],
            limits => limits is [{ } only] ? only : limits
        );
}
