using Filum.Drawing;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum cocircular granulometry</c>.</summary>
internal sealed class CocircularGranulometry()
    : CocircularSignalOperation(
        "granulometry",
        "Measure how much the openings by 1 to --steps steps keep.",
        "photo.png --on anisotropy --steps 20 -o steps.csv --plot steps.png"
    )
{
    private static readonly Parameter<int> MostSteps = Parameters.Integer(
        "steps",
        "The greatest number of steps. Time grows with its square.",
        new(1, MorphParameters.MostSizes),
        10
    );
    private static readonly Parameter<bool> Dark = Parameters.Flag("dark", "Measure dark structures, by closings.");
    private static readonly OutputParameter Plot = new("plot", "Also write a picture of the curve.");

    public override string Details => "The table has the columns steps, volume, remaining and removed.";

    public override OutputKind Output => OutputKind.Table;

    public override IReadOnlyList<Parameter> OwnParameters => [On, MostSteps, Dark, Plot, .. GraphParameters, Range];

    public override Outcome Run(OperationContext context)
    {
        if (context.Get(On) == Signal.Input)
            context.SingleChannel("a granulometry");
        context.RequireFinite();
        var (graph, values) = Prepare(context, levels: false, context.Execution.Part(0, 0.1));
        var granulometry = graph.Granulometry(
            values.Channels[0],
            context.Get(MostSteps),
            context.Get(Dark),
            context.Execution.Part(0.1, 1)
        );
        var outcome = new Outcome(
            new TableProduct(
                ["steps", "volume", "remaining", "removed"],
                [.. granulometry.Rows.Select(row => new object[] { row.Size, row.Volume, row.Remaining, row.Removed })]
            )
        );
        if (context.Arguments.IsGiven(Plot))
        {
            outcome.Others[Plot] = new ImageProduct(
                Plots.Granulometry("steps", (context.Get(Dark) ? "dark" : "bright", granulometry))
            );
        }
        return outcome;
    }
}
