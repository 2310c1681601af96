using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// The images of one fundus up to its evidence, which are made as they are read. Each needs a number that is found from
/// the one before.
/// </summary>
internal sealed class FundusStages
{
    private readonly TiledImage<float> ridges;
    private readonly TiledImage<float> onPaths;

    /// <param name="method">The stages.</param>
    /// <param name="subject">The photograph, with its field of view.</param>
    /// <param name="found">Its polarity, widths and range; and the other numbers, unless they are to be found.</param>
    /// <param name="surveying">For finding them.</param>
    /// <param name="threshold">The usual level, if it is given.</param>
    public FundusStages(
        FundusMethod method,
        Subject subject,
        FundusFindings found,
        Execution? surveying,
        double? threshold
    )
    {
        var grid = FundusLighting.GridFor(subject, found.GreatestWidth);
        subject.Cache.Require(grid.TileBytes);
        var inside = method.Lighting.InsideOf(grid);
        var values = FundusLighting.ValuesOf(grid, found.Range);
        var survey = surveying is { } execution
            ? new FundusSurvey(grid, inside, execution with { Progress = null })
            : null;
        found = found with { Median = survey?.MedianOf(values) ?? found.Median };
        surveying?.Report(0.2);

        Scene = FundusLighting.SceneOf(grid, values, inside, found);
        (Dark, Solid) = method.Darkness.Of(Scene);
        ridges = method.Evidence.RidgesOf(Scene, Dark, Solid, found.LeastWidth);
        found = found with { HighestRidge = survey?.GreatestOf(ridges) ?? found.HighestRidge };
        surveying?.Report(0.8);

        onPaths = method.Evidence.OnPaths(Scene, ridges, found.HighestRidge);
        Found = survey is null
            ? found
            : found with
            {
                Usual = threshold ?? ThresholdSurvey.Rounded(survey.UsualLevel(EvidenceIn)),
                Certainty = survey.Certainty(onPaths, Scene.Grain),
            };
        surveying?.Report(1);
    }

    public FundusFindings Found { get; }

    public FundusScene Scene { get; }

    /// <summary>See <see cref="FundusDarkness.Of"/>.</summary>
    public TiledImage<float> Dark { get; }

    public TiledImage<float> Solid { get; }

    public Image<float> EvidenceIn(Box box, Steps steps) => FundusEvidence.In(box, ridges, onPaths, steps);

    /// <summary>The height of the vessels.</summary>
    public Image<float> DarknessIn(Box box, Steps steps) =>
        steps.Change(Dark.Over(box, steps.Quiet), Solid.Over(box, steps.Quiet), (open, filled) => (open + filled) / 2);
}
