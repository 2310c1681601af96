using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Draws cracks in a solid. Each is a rough disk that thins toward its rim, with a wing that leaves it along a line, so
/// that a slice shows jagged, branching lines.
/// </summary>
internal sealed class CrackSheets(Specimen specimen, SplitMix random)
{
    private const double Density = 0.015;

    // A sheet is drawn as strokes side by side, close enough to leave no hole.
    private const float Stride = 2;
    private const float Gap = 0.7f;

    /// <summary>Draws cracks over the whole specimen.</summary>
    public void Draw(Execution execution) => specimen.Fill(Density, random, execution, center =>
        {
            // A small volume gets small cracks, or the first would overfill it.
            float volume = specimen.Size.Count * specimen.Pitch.Y * specimen.Pitch.Z;
            float radius = Math.Clamp(MathF.Sqrt((float)Density * volume / 12), 4, 130) * random.Between(0.8f, 1);
            var normal = random.Direction(inSpace: true);
            var across = random.Across(normal, inSpace: true);
            var along = Vector3.Cross(normal, across);
            float width = random.Between(2.4f, 3.6f);
            float hinge = radius * random.Between(-0.2f, 0.3f);
            float slope = random.Between(0.6f, 1.1f);
            SmoothNoise[] relief = [new(random.Next(), 40), new(random.Next(), 11), new(random.Next(), 3)];
            var opening = new SmoothNoise(random.Next(), 14);
            float level = Height(0, 0);

            DrawLeaf(0, -radius, radius, 0, width);
            DrawLeaf(hinge, 0, 0.7f * radius, slope, 0.7f * width);

            float Height(float u, float v) =>
                (5 * relief[0].At(u, v)) + (1.7f * relief[1].At(u, v)) + (0.55f * relief[2].At(u, v));

            // The part of a disk around (middle, 0) from u = middle + first on, which rises from the sheet by a slope.
            void DrawLeaf(float middle, float first, float reach, float rise, float thickest)
            {
                for (float v = -reach; v <= reach; v += Gap)
                {
                    execution.CancellationToken.ThrowIfCancellationRequested();
                    Knot? last = null;
                    for (float u = first; u <= reach; u += Stride)
                    {
                        var flat = center + ((middle + u) * along) + (v * across) + (rise * u * normal);
                        float depth = 1 - (((u * u) + (v * v)) / (reach * reach));
                        Knot? knot = null;
                        if (depth > 0 && specimen.IsNear(flat, 32))
                        {
                            float here = Math.Max(
                                CrackLines.TipWidth,
                                thickest * MathF.Sqrt(depth) * MathF.Exp(0.2f * opening.At(middle + u, v))
                            );
                            knot = new(
                                flat + ((Height(middle + u, v) - level) * normal),
                                here,
                                CrackLines.Contrast(here)
                            );
                            specimen.Stroke(last ?? knot.Value, knot.Value);
                        }

                        last = knot;
                    }
                }
            }
        });
}
