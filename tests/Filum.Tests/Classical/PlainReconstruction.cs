namespace Filum.Tests.Classical;

/// <summary>Reconstruction by dilation, straight from its definition.</summary>
internal static class PlainReconstruction
{
    public static double[] Dilate(double[] marker, double[] mask, ImageSize size, int connectivity)
    {
        int axes = connectivity switch
        {
            4 or 6 => 1,
            8 or 18 => 2,
            _ => 3,
        };
        int[] moves = [-1, 0, 1];
        GridStep[] steps =
        [
            .. from x in moves
            from y in moves
            from z in moves
            where (x * x) + (y * y) + (z * z) <= axes
            select new GridStep(x, y, z),
        ];
        double[] g = [.. marker.Zip(mask, Math.Min)];
        for (bool changed = true; changed; )
        {
            changed = false;
            for (int i = 0; i < g.Length; i++)
            {
                var (x, y, z) = size.PositionOf(i);
                foreach (var (dx, dy, dz) in g[i] < mask[i] ? steps : [])
                {
                    if (
                        size.Contains(x + dx, y + dy, z + dz)
                        && Math.Min(mask[i], g[i + dx + (size.Width * (dy + (size.Height * dz)))]) is var level
                        && level > g[i]
                    )
                    {
                        (g[i], changed) = (level, true);
                    }
                }
            }
        }

        return g;
    }
}
