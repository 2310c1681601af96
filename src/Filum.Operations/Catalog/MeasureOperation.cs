using Filum.Drawing;
using Filum.IO;
using Filum.IO.Networks;
using Filum.Measurement;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MeasureParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>filum measure</c>.</summary>
internal sealed class MeasureOperation()
    : TiledOperation(
        "measure",
        "Measure the branches of a mask or a tracing: length, width, tortuosity and orientation.",
        "mask.png --prune 5 -o branches.csv --overlay branches.png"
    )
{
    /// <summary>
    /// The grids, and for the lists of pixels and the branches an allowance that suits thin structures.
    /// </summary>
    public const double BytesPerSample = 18;

    private const double OverlayBytes = 6;

    public override string Details =>
        "The input is a mask, an .swc file, or a .graphml file that it wrote. It prints a summary, and the table has a "
        + "row for each branch. Sizes are in the units of the spacing, and positions in pixels.";

    public override IReadOnlyList<ValueKind> Takes => [ValueKind.Image, ValueKind.Network];

    public override OutputKind Output => OutputKind.Table;

    public override ValueKind? Gives => ValueKind.Network;

    public override bool NeedsOutput => false;

    internal override bool NamesItsPart => true;

    public override IReadOnlyList<Parameter> OwnParameters => All;

    public override IReadOnlyList<Fact> Facts => MeasureFacts.All;

    public override OutputParameter Picture => Overlay;

    public override double WorkingBytes(OperationContext context)
    {
        double perSample = BytesPerSample + (context.Arguments.IsGiven(Overlay) ? OverlayBytes : 0);
        long intensities = context.Others.GetValueOrDefault(Intensity)?.Image.Size.Count ?? 0;
        return ((context.Source?.Image.Size.Count ?? 0) * perSample) + ((double)intensities * sizeof(float));
    }

    public override void Check(Arguments arguments)
    {
        if (arguments.Get(Labels) && arguments.IsGiven(GivenMask.Threshold))
            throw new UsageException("cannot go with --threshold, which makes all labels one.", Labels);
        if (arguments.IsGiven(ShollStep) && !arguments.IsGiven(Sholl))
            throw new UsageException("needs --sholl.", ShollStep);
        if (arguments.Get(GivenNetwork.Calibrated) && !arguments.IsGiven(Intensity))
        {
            throw new UsageException(
                "says how an SWC lies in the image of --intensity, and needs that.",
                GivenNetwork.Calibrated
            );
        }
    }

    public override Outcome Run(OperationContext context)
    {
        var (unrooted, mask) = MeasureInput.Of(context);
        var rooted = MeasureRoot.Rooted(unrooted, context);
        var network = rooted?.Network ?? unrooted;
        var branches = BranchTable.Of(network);
        if (context.Arguments.IsGiven(Root))
            NetworkTables.AddOrders(branches, rooted?.Orders ?? []);
        if (context.Arguments.IsGiven(Intensity))
            NetworkTables.AddIntensities(branches, Intensities(network, context));

        var quiet = context.Execution with { Progress = null };
        var outcome = new Outcome(new NetworkProduct(network, branches.Columns, branches));
        MeasureFacts.Add(outcome.Facts, network);
        if (context.Arguments.IsGiven(Root))
            MeasureFacts.AddRoot(outcome.Facts, rooted);
        Offer(Overlay, _ => new ImageProduct(
            mask is null ? NetworkPictures.Overlay(network) : NetworkPictures.Overlay(mask, network, quiet)
        ));
        Offer(Skeleton, _ => context.ProductOf(network.SkeletonSource()));
        Offer(Widths, path => Chart(path, BarChart.Of(NetworkHistogram.OfWidths(network))));
        Offer(Orientations, path => Chart(path, BarChart.Of(NetworkHistogram.OfOrientations(network))));
        Offer(Sholl, path => Chart(path, BarChart.Of(MeasureRoot.Profile(network, rooted, context))));
        Offer(Graph, path => new TextProduct(
            NetworkFile.Writer(path, network, branches, text => context.Note($"{path}: {text}"))
        ));
        Offer(Points, _ => NetworkTables.Points(network));
        Offer(Objects, _ => NetworkTables.Objects(network));
        Offer(MeasureParameters.Junctions, _ => NetworkTables.Junctions(network));
        Offer(Fibers, _ => NetworkTables.Fibers(network));
        if (outcome.Others.GetValueOrDefault(Fibers) is TableProduct fibers)
            outcome.Facts["fibers"] = fibers.Rows.Count;
        return outcome;

        void Offer(OutputParameter parameter, Func<string, Product> make)
        {
            if (context.Arguments.TryGet(parameter, out string? path))
                outcome.Others[parameter] = make(path);
        }
    }

    private static Product Chart(string path, BarChart chart) =>
        ChartFile.NamesTable(path) && ChartFile.TableOf(chart) is var table ? new TableProduct(table.Columns, table)
        : ChartFile.NamesText(path) ? new TextProduct(text => ChartFile.WriteText(text, path, chart))
        : new ImageProduct(Plots.Histogram(chart));

    private static IReadOnlyList<BranchIntensity> Intensities(Network network, OperationContext context)
    {
        var given = context.Network is null ? context.CompanionTiles(Intensity)! : context.TilesOf(Intensity)!;
        if (given.Channels is not [var image])
        {
            throw new UsageException(
                "each gives several channels, and --intensity is of one. Choose a channel.",
                CommonParameters.Channel
            );
        }
        image = image.Refusing(ImageStatistics.ThrowIfNotFinite, (sentence, value) =>
            BadSamples.NotFinite(sentence, value, Intensity)
        );
        if (context.Network is not null)
            network = GivenNetwork.On(network, context.Files?.Input ?? "The input", image.Geometry, context);
        return BranchIntensity.Of(network, image, context.Execution with { Progress = null });
    }
}
