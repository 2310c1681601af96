using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Draws cracks in a surface. Each holds a course but zigzags about it, opens and pinches, sheds branches, and ends at
/// a fine tip or where it meets another.
/// </summary>
internal sealed class CrackLines(Specimen specimen, SplitMix random)
{
    /// <summary>The width of a crack at its tip.</summary>
    public const float TipWidth = 1.3f;

    private const double Density = 0.017;

    /// <summary>The contrast of a crack of some width: less light comes back from a wider one.</summary>
    public static float Contrast(float width) => 1.55f * (1 - MathF.Exp(-width / 1.9f));

    /// <summary>Draws cracks over the whole specimen.</summary>
    public void Draw(Execution execution) => specimen.Fill(Density, random, execution, position =>
        {
            float course = random.Between(0, MathF.Tau);
            float width = random.Between(2.5f, 4);
            Grow(position, course, random.Between(300, 620), width);
            Grow(position, course + MathF.PI, random.Between(300, 620), width);
        });

    private void Grow(Vector3 position, float course, float length, float width)
    {
        var drift = new SmoothNoise(random.Next(), 70);
        var swerve = new SmoothNoise(random.Next(), 11);
        var opening = new SmoothNoise(random.Next(), 24);
        var last = new Knot(position, width, Contrast(width));
        float along = 0;
        float nextBranch = random.Between(15, 90);
        while (along < length && specimen.IsNear(last.Position, 8))
        {
            float stride = random.Skewed(1.8f, 7);
            float angle = course + (0.3f * drift.At(along)) + (0.32f * swerve.At(along)) + random.Between(-0.8f, 0.8f);
            var heading = new Vector3(MathF.Cos(angle), MathF.Sin(angle), 0);
            along += stride;
            float mean = width * MathF.Sqrt(Math.Clamp(1.3f * (1 - (along / length)), 0, 1));
            float here = Math.Clamp(
                mean * MathF.Exp((0.22f * opening.At(along)) + (0.2f * random.Normal())),
                TipWidth,
                7.5f
            );
            var knot = new Knot(last.Position + (stride * heading), here, Contrast(here) * random.Between(0.78f, 1.2f));
            bool meets = along > 25 && specimen.IsMarked(knot.Position + (3 * heading));
            specimen.Stroke(last, knot);
            last = knot;
            if (meets)
            {
                specimen.Stroke(knot, knot with { Position = knot.Position + (3 * heading) });
                return;
            }

            if (along > nextBranch && mean > 1.9f && specimen.Marked < 1.4 * Density * specimen.Size.Count)
            {
                float turn = random.Between(0.5f, 1.3f) * (random.Chance(0.5f) ? 1 : -1);
                Grow(knot.Position, course + turn, random.Skewed(22, 70 * mean), mean * random.Between(0.55f, 0.8f));
                nextBranch = along + random.Between(30, 130);
            }
        }
    }
}
