using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>The paths that cross the border, for the treatments that favor them.</summary>
internal static class BorderPaths
{
    /// <summary>
    /// For each state, the highest level at which a path from outside the image ends at each pixel; or, not going
    /// forward, one that leads outside starts there. Paths of over <paramref name="length"/> pixels may be left out.
    /// </summary>
    public static LevelImage<T>[] Levels<T>(
        LevelImage<T> image,
        PathRules rules,
        bool forward,
        int length,
        CancellationToken cancellation
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var states = new LevelImage<T>[rules.States];
        for (int state = 0; state < states.Length; state++)
        {
            cancellation.ThrowIfCancellationRequested();
            states[state] = image.Filled(T.Zero);
        }

        // One scan settles everything in a good order. With cycles, each scan settles at least one more step.
        var order = PixelOrder.Find(rules.Adjacency, image.Size);
        for (int scan = 0; scan < (order is null ? length : 1); scan++)
        {
            var visitor = new Extender<T>(image, rules, forward, states);
            (order ?? PixelOrder.Raster(image.Size)).Scan(
                order is null ? scan % 2 == 0 : forward,
                ref visitor,
                cancellation
            );
            if (!visitor.Changed)
                break;
        }

        return states;
    }

    private ref struct Extender<T>(LevelImage<T> image, PathRules rules, bool forward, LevelImage<T>[] states)
        : IPixelVisitor
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        private readonly ReadOnlySpan<T> levels = image.Samples;
        private readonly ImageSize size = image.Size;

        public bool Changed { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Visit(int x, int y, int z)
        {
            int pixel = x + (size.Width * (y + (size.Height * z)));
            for (int kind = 0; kind < rules.Kinds; kind++)
            {
                T withOneFewerMissing = T.Zero;
                for (int first = 0; first < states.Length; first += rules.Kinds)
                {
                    T best = T.Zero;
                    foreach (var ((dx, dy, dz), from) in rules.Links(forward, y, kind))
                    {
                        best = T.Max(
                            best,
                            size.Contains(x + dx, y + dy, z + dz)
                                ? states[first + from].Samples[pixel + dx + (size.Width * (dy + (size.Height * dz)))]
                                : T.MaxValue
                        );
                    }
                    T level = T.Max(T.Min(levels[pixel], best), withOneFewerMissing);
                    ref T known = ref states[first + kind].Samples[pixel];
                    Changed |= level != known;
                    known = level;
                    withOneFewerMissing = best;
                }
            }
        }
    }
}
