using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Draws fibers: long strands whose curvature and brightness drift, and which now and then split in two.
/// </summary>
internal sealed class FiberStrands(Specimen specimen, SplitMix random)
{
    private const float Thinnest = 1.6f;
    private const float Thickest = 5.5f;
    private const float Stride = 2;

    /// <summary>Draws strands over the whole specimen.</summary>
    public void Draw(Execution execution) =>
        specimen.Fill(specimen.IsVolume ? 0.012 : 0.08, random, execution, position =>
        {
            float width = specimen.Marked == 0 ? 4 : random.Skewed(Thinnest + 0.2f, Thickest);
            var start = new Knot(position, width, random.Between(0.75f, 1.25f) * (0.75f + (0.14f * width)));
            var heading = random.Direction(specimen.IsVolume);
            Grow(start, heading, random.Between(120, 420), width);
            Grow(start, -heading, random.Between(120, 420), width);
        });

    private void Grow(Knot start, Vector3 heading, float length, float width)
    {
        var bend = new SmoothNoise(random.Next(), 45);
        var glow = new SmoothNoise(random.Next(), 28);
        var speckle = new SmoothNoise(random.Next(), 4);
        float curvature = random.Between(0.006f, 0.016f) / MathF.Sqrt(width);
        var last = start;
        for (float along = Stride; along < length && specimen.IsNear(last.Position, 12); along += Stride)
        {
            if (width > 2.4f && length - along > 60 && random.Chance(Stride / 220))
            {
                // The two parts share the cross section.
                float share = random.Between(0.3f, 0.5f);
                var fork = random.Turn(heading, random.Between(0.2f, 0.5f), specimen.IsVolume);
                Grow(
                    last,
                    fork,
                    (length - along) * random.Between(0.6f, 1),
                    Math.Max(Thinnest, width * MathF.Sqrt(share))
                );
                width *= MathF.Sqrt(1 - share);
            }

            heading = Vector3.Normalize(heading + (Stride * curvature * bend.VectorAt(along, specimen.IsVolume)));
            float tip = Math.Min(1, (length - along) / 30);
            float contrast =
                start.Contrast
                * (1 + (0.17f * glow.At(along)) + (0.07f * speckle.At(along)))
                * float.Lerp(0.6f, 1, tip);
            var knot = new Knot(
                last.Position + (Stride * heading),
                float.Lerp(last.Width, float.Lerp(Thinnest, width, tip), 0.2f),
                float.Lerp(last.Contrast, Math.Clamp(contrast, 0.5f, 2.2f), 0.5f)
            );
            specimen.Stroke(last, knot);
            last = knot;
        }
    }
}
