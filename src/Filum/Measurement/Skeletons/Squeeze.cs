using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Finds whether a volume's tubes are all drawn out along one axis, as a microscope's blur does along z. Squeezed by
/// that factor they are round, and so are their ends and the places where they meet.
/// </summary>
/// <remarks>
/// The chords through the middle of a tube give the quadratic form of its outline. The factor is the one that makes
/// the two large eigenvalues of these forms most alike.
/// </remarks>
internal sealed class Squeeze(Vec spacing)
{
    private const int MostSamples = 600;
    private const int LongestChord = 200;

    /// <summary>The factors that are tried are the powers of this, up to 5.6 each way.</summary>
    private const double FactorStep = 1.09;
    private const int FactorSteps = 20;

    /// <summary>
    /// A factor is taken if it leaves at most this share of the ovalness, and removes at least the least gain.
    /// </summary>
    private const double MostLeft = 0.6;
    private const double LeastGain = 0.05;

    /// <summary>Tubes that stay more oval than 2 to 1 are no blurred round ones.</summary>
    private const double MostOvalness = 0.36;

    /// <summary>
    /// One straight tube can be made round along several axes. Each step of the factor costs this, so that the axis
    /// most nearly across the tube wins.
    /// </summary>
    private const double StepCost = 0.02;

    /// <summary>Along one axis, a step that gains less than this is not taken.</summary>
    private const double FineCost = 0.004;

    private const double FinerSampling = 1.25;

    private readonly List<Outline> outlines = [];

    /// <summary>Takes the outlines at some pixels of a part of the mask.</summary>
    public void Sample(MaskBits bits)
    {
        var pixels = bits.Pixels;
        int stride = ParallelLoop.Blocks(pixels.Count, MostSamples);
        for (int i = stride / 2; i < pixels.Count; i += stride)
            outlines.Add(OutlineAt(bits, Centered(bits, pixels[i])));
    }

    /// <summary>The factor by which to shorten each axis; 1 for all, or for all but one.</summary>
    public Vec Factors()
    {
        var none = new Vec(1, 1, 1);
        double plain = Ovalness(outlines, none);
        double acceptable = Math.Min(MostOvalness, Math.Min(MostLeft * plain, plain - LeastGain));
        double least = double.PositiveInfinity;
        var best = none;
        double coarsest = Math.Max(spacing.X, Math.Max(spacing.Y, spacing.Z));
        for (int axis = 0; axis < 3; axis++)
        {
            // No instrument samples the axis that it blurs much more finely than another.
            if (spacing[axis] * FinerSampling < coarsest)
                continue;
            int step = Enumerable
                .Range(-FactorSteps, (2 * FactorSteps) + 1)
                .MinBy(one => Ovalness(outlines, Along(axis, one)) + (FineCost * Math.Abs(one)));
            double ovalness = Ovalness(outlines, Along(axis, step));
            double cost = ovalness + (StepCost * (step < 0 ? 0.5 - step : step));
            if (ovalness > acceptable || cost >= least)
                continue;
            least = cost;

            // Flat tubes are left as they are: a stretch would only make the grid coarse.
            best = step > 0 ? Along(axis, step) : none;
        }

        return best;

        static Vec Along(int axis, int step) => Vec.Of(other => other == axis ? Math.Pow(FactorStep, step) : 1);
    }

    /// <summary>From 0 where all the tubes are round, to 1 where they are sheets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Ovalness(List<Outline> outlines, Vec factors)
    {
        var squares = factors.Times(factors);
        var products = new Vec(squares.Y * squares.Z, squares.X * squares.Z, squares.X * squares.Y);
        double sum = 0;
        double weights = 0;
        foreach (var outline in outlines)
        {
            double trace = outline.Diagonal.Dot(squares);
            double roundness = 4 * outline.Minors.Dot(products) / (trace * trace);
            sum += outline.Weight * (1 - Math.Clamp(roundness, 0, 1));
            weights += outline.Weight;
        }

        return sum / weights;
    }

    private static int Centered(MaskBits bits, int pixel)
    {
        for (int round = 0; round < 2; round++)
        {
            foreach (int stride in bits.Strides)
                pixel += stride * ((Run(bits, pixel, stride) - Run(bits, pixel, -stride)) / 2);
        }

        return pixel;
    }

    private Outline OutlineAt(MaskBits bits, int pixel)
    {
        int[] strides = bits.Strides;
        var diagonal = Vec.Of(axis => Form(strides[axis]) / (spacing[axis] * spacing[axis]));
        var minors = Vec.Of(axis => Minor((axis + 1) % 3, (axis + 2) % 3));

        // Samples fall on a tube by its cross section, but it should count by its length.
        return new(diagonal, minors, Math.Sqrt(Math.Max(0, minors.X + minors.Y + minors.Z)) + double.Epsilon);

        double Form(int step) => 4 / Math.Pow(1 + Run(bits, pixel, step) + Run(bits, pixel, -step), 2);

        double Minor(int a, int b)
        {
            double mixed =
                (Form(strides[a] + strides[b]) - Form(strides[a] - strides[b])) / (4 * spacing[a] * spacing[b]);
            return (diagonal[a] * diagonal[b]) - (mixed * mixed);
        }
    }

    /// <summary>How many set pixels follow one. The frame stops them.</summary>
    private static int Run(MaskBits bits, int pixel, int step)
    {
        int count = 0;
        while (count < LongestChord && bits.IsSet(pixel + ((count + 1) * step)))
            count++;
        return count;
    }

    /// <summary>A quadratic form by its diagonal and its principal 2×2 minors, with how much it counts.</summary>
    private readonly record struct Outline(Vec Diagonal, Vec Minors, double Weight);
}
