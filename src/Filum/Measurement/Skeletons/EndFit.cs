using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// Finds where a branch ends: at the face of a flat end, and at the center of a round one, where a pen would have
/// stopped. Both shapes are tried at several places against the pixels, and each counts by how well it fits, so that an
/// end too thin to show its shape lies between the two.
/// </summary>
internal static class EndFit
{
    private const int Trials = 15;

    /// <summary>
    /// In pixels: the step between trials, and how far a pixel may well lie on the wrong side of a true outline.
    /// </summary>
    private const double TrialStep = 0.2;
    private const double Slack = 0.08;

    /// <summary>
    /// How far the end lies from a point on the axis, along the unit direction that leads out. It can be negative.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Distance(MaskGrid grid, Vec from, Vec outward, double radius)
    {
        double pixel = grid.PixelAlong(outward);
        double margin = 1.5 * pixel;
        double tip = grid.Reach(from, outward, (4 * radius) + (4 * pixel));
        double firstTrial = tip - (TrialStep * pixel * (Trials / 2));
        var center = from + (outward * (tip - (radius / 2)));
        double extent = (1.2 * radius) + margin;
        var low = grid.InPixels(center - new Vec(extent, extent, extent));
        var high = grid.InPixels(center + new Vec(extent, extent, extent));
        var frame = grid.Bits.Frame;
        Span<double> flat = stackalloc double[Trials];
        Span<double> round = stackalloc double[Trials];
        for (int z = (int)Math.Max(frame.Front, Math.Ceiling(low.Z)); z <= Math.Min(frame.Back - 1, high.Z); z++)
        {
            for (int y = (int)Math.Max(frame.Top, Math.Ceiling(low.Y)); y <= Math.Min(frame.Bottom - 1, high.Y); y++)
            {
                for (
                    int x = (int)Math.Max(frame.Left, Math.Ceiling(low.X));
                    x <= Math.Min(frame.Right - 1, high.X);
                    x++
                )
                {
                    var offset = grid.Scale.Times(new(x, y, z)) - from;
                    double along = offset.Dot(outward);
                    double square = Math.Max(0, offset.Dot(offset) - (along * along));
                    if (
                        square > (radius + 0.5) * (radius + 0.5)
                        || along > tip + margin
                        || along < tip - radius - margin
                    )
                    {
                        continue;
                    }
                    double sign = grid.Bits.IsSet(grid.IndexOf(x, y, z)) ? 1 : -1;
                    double side = Math.Sqrt(square) - radius;
                    for (int trial = 0; trial < Trials; trial++)
                    {
                        double pastFace = along - firstTrial - (trial * TrialStep * pixel);
                        double pastCenter = Math.Max(0, pastFace + radius);
                        flat[trial] += Misfit(sign * Math.Max(pastFace, side) / pixel);
                        round[trial] += Misfit(sign * (Math.Sqrt((pastCenter * pastCenter) + square) - radius) / pixel);
                    }
                }
            }
        }

        double best = double.PositiveInfinity;
        double sum = 0;
        double total = 0;
        for (int trial = 0; trial < Trials; trial++)
            best = Math.Min(best, Math.Min(flat[trial], round[trial]));
        for (int trial = 0; trial < Trials; trial++)
        {
            double face = firstTrial + (trial * TrialStep * pixel);
            double asFlat = Math.Exp(best - flat[trial]);
            double asRound = Math.Exp(best - round[trial]);
            sum = sum + (asFlat * face) + (asRound * (face - radius));
            total = total + asFlat + asRound;
        }

        return sum / total;
    }

    /// <summary>The cost of a pixel that lies so far on the wrong side of an outline.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Misfit(double wrong) =>
        wrong <= 0 ? 0 : (wrong < 1 ? wrong * wrong : 1) / (2 * Slack * Slack);
}
