using Filum.Measurement;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>A network that a user gave, to be compared with an image.</summary>
internal static class GivenNetwork
{
    /// <summary>
    /// A tracing with a larger share of its points outside an image is in another unit, or of another image.
    /// </summary>
    private const double MostOutside = 0.5;

    /// <summary>In pixels. A tracing that reaches further than this beyond an image is not of it.</summary>
    private const double FurthestOutside = 10_000;

    public static readonly Parameter<bool> Calibrated = Parameters.Flag(
        "calibrated",
        "The numbers of another program's SWC are in the unit of the image's spacing, such as um, and not in its pixels."
    );

    /// <summary>
    /// The network on an image's grid, with notes on whatever suggests that it does not belong there.
    /// </summary>
    /// <param name="network">The network.</param>
    /// <param name="name">Its file.</param>
    /// <param name="image">The image's geometry.</param>
    /// <param name="context">For <see cref="Calibrated"/>, and the notes.</param>
    /// <exception cref="IOException">It does not lie in the image.</exception>
    public static Network On(Network network, string name, Geometry image, OperationContext context)
    {
        if (!network.HasCenterlines)
            throw new IOException($"{name}: it holds no centerlines, as Filum 1.0 wrote none. Measure its mask again.");
        bool isCalibrated = context.Get(Calibrated);
        Network placed;
        try
        {
            placed = Regridding.Onto(network, image, isCalibrated);
        }
        catch (ArgumentException exception)
        {
            throw new IOException($"{name}: {Sentence.Continue(exception)}", exception);
        }

        string reading = isCalibrated
            ? "Its numbers were taken in the unit of the image's spacing; if they are pixels, leave out --calibrated."
            : "Its numbers were taken as pixels; if they are in the unit of the image's spacing, give --calibrated.";
        double[] beyond =
        [
            .. placed.Branches.SelectMany(branch => branch.Points).Select(point => Beyond(point, image.Size)),
        ];
        int outside = beyond.Count(distance => distance > 1);
        if (outside > MostOutside * beyond.Length || beyond.Any(distance => distance > FurthestOutside))
        {
            throw new IOException(
                $"{name}: {outside} of its {beyond.Length} points lie outside the {image.Size} image. {reading}"
            );
        }
        if (outside > 0 && !network.HasGrid)
            context.Note($"{name}: Some of it lies outside the image, and takes no part.");
        if (!network.HasGrid && !isCalibrated && (image.Spacing.Unit is not null || image.Spacing.X != 1))
            context.Note($"{name}: {reading}");
        return placed;
    }

    /// <summary>By how many pixels a position lies beyond the outermost samples.</summary>
    private static double Beyond(Position at, ImageSize size)
    {
        return Math.Max(Along(at.X, size.Width), Math.Max(Along(at.Y, size.Height), Along(at.Z, size.Depth)));

        static double Along(double coordinate, int side) => Math.Max(-coordinate, coordinate - (side - 1));
    }
}
