using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The lengths of the longest paths in a mask, in one scan each way (section 5 of Heijmans, Buckley and Talbot, 2004).
/// </summary>
internal static class PathLengths
{
    /// <summary>Raises each pixel of <paramref name="result"/> to the length of the longest path through it.</summary>
    public static void Transform(
        LevelImage<byte> mask,
        PathRules rules,
        PixelOrder order,
        PathBorder border,
        Memory<float> result,
        Lock gate,
        CancellationToken cancellation
    )
    {
        using var before = Longest(mask, rules, order, forward: true, fromBorder: false, cancellation);
        using var after = Longest(mask, rules, order, forward: false, fromBorder: false, cancellation);
        Join(before, after, 1);
        if (border is PathBorder.Infinite or PathBorder.Compensate)
        {
            float worth = border == PathBorder.Infinite ? float.PositiveInfinity : 2;
            using (var entering = Longest(mask, rules, order, forward: true, fromBorder: true, cancellation))
                Join(entering, after, worth);
            using (var leaving = Longest(mask, rules, order, forward: false, fromBorder: true, cancellation))
                Join(before, leaving, worth);
        }

        void Join(AlignedBuffer<int> first, AlignedBuffer<int> second, float worth)
        {
            lock (gate)
                JoinHalves(first, second, rules.Kinds, worth, result.Span);
        }
    }

    /// <summary>For each pixel and kind, the longest path that ends there, or starts there; 0 for none.</summary>
    private static unsafe AlignedBuffer<int> Longest(
        LevelImage<byte> mask,
        PathRules rules,
        PixelOrder order,
        bool forward,
        bool fromBorder,
        CancellationToken cancellation
    )
    {
        var lengths = new AlignedBuffer<int>(mask.Size.Count * rules.Kinds);
        try
        {
            var visitor = new Lengthener(mask.Samples, mask.Size, rules, forward, fromBorder, lengths.Start);
            order.Scan(forward, ref visitor, cancellation);
            return lengths;
        }
        catch (OperationCanceledException)
        {
            lengths.Dispose();
            throw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void JoinHalves(
        AlignedBuffer<int> before,
        AlignedBuffer<int> after,
        nint kinds,
        float worth,
        Span<float> result
    )
    {
        for (int pixel = 0; pixel < result.Length; pixel++)
        {
            for (nint kind = 0; kind < kinds; kind++)
            {
                int first = before.Start[(pixel * kinds) + kind];
                int second = after.Start[(pixel * kinds) + kinds - 1 - kind];
                if (first > 0 && second > 0)
                    result[pixel] = Math.Max(result[pixel], worth * (first + second - 1));
            }
        }
    }

    private readonly unsafe ref struct Lengthener(
        ReadOnlySpan<byte> mask,
        ImageSize size,
        PathRules rules,
        bool forward,
        bool fromBorder,
        int* lengths
    ) : IPixelVisitor
    {
        private readonly ReadOnlySpan<byte> mask = mask;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Visit(int x, int y, int z)
        {
            int pixel = x + (size.Width * (y + (size.Height * z)));
            if (mask[pixel] == 0)
                return;
            for (int kind = 0; kind < rules.Kinds; kind++)
            {
                int longest = 0;
                bool starts = !fromBorder;
                foreach (var ((dx, dy, dz), from) in rules.Links(forward, y, kind))
                {
                    if (size.Contains(x + dx, y + dy, z + dz))
                    {
                        nint neighbor = pixel + dx + (size.Width * (dy + (size.Height * dz)));
                        longest = Math.Max(longest, lengths[(neighbor * rules.Kinds) + from]);
                    }
                    else
                    {
                        starts = true;
                    }
                }

                lengths[((nint)pixel * rules.Kinds) + kind] = starts || longest > 0 ? longest + 1 : 0;
            }
        }
    }
}
