using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// The context-based energy of Xu, Géraud and Najman (2012). A pixel is in the inner band of the nodes that hold it but
/// not all of its disk, and in the outer band of those that hold some of its disk but not itself. Both are unions of
/// paths in the tree, and so are added at a few nodes and summed up.
/// </summary>
internal sealed class ContextEnergy
{
    private const int Width = 6;
    private const int Inner = 0;
    private const int Outer = 3;

    private readonly ComponentTree tree;
    private readonly Ancestry ancestry;
    private readonly double[] levels;
    private readonly GridStep[] disk;

    private ContextEnergy(ComponentTree tree, double radius)
    {
        this.tree = tree;
        ancestry = new(tree);
        levels = tree.FiniteLevels();
        var size = tree.Geometry.Size;
        var (sy, sz) = tree.Aspect;
        disk =
        [
            .. from z in Within(radius / sz, size.Depth)
            from y in Within(radius / sy, size.Height)
            from x in Within(radius, size.Width)
            where (x * x) + (y * sy * y * sy) + (z * sz * z * sz) <= (radius * radius) + 1e-9
            select new GridStep(x, y, z),
        ];

        static IEnumerable<int> Within(double reach, int side) =>
            (int)Math.Min(reach + 1e-9, side - 1) is var most ? Enumerable.Range(-most, (2 * most) + 1) : [];
    }

    public static double[] Of(ComponentTree tree, double radius, Execution execution)
    {
        double[] sums = tree.SumRows(Width, execution, new ContextEnergy(tree, radius).AddRow);
        return tree.Each(node =>
        {
            ReadOnlySpan<double> s = sums.AsSpan(node * Width, Width);
            double both = Deviations(s[0] + s[3], s[1] + s[4], s[2] + s[5]);
            return s[Inner] > 0 && both > 0
                ? Math.Min(1, (Deviations(s[0], s[1], s[2]) + Deviations(s[3], s[4], s[5])) / both)
                : 1;
        });

        static double Deviations(double count, double sum, double squares) =>
            count > 0 ? Math.Max(0, squares - (sum * sum / count)) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double[] sums, int node, int band, double sign, double value)
    {
        var target = sums.AsSpan((node * Width) + band, 3);
        target[0] += sign;
        target[1] += sign * value;
        target[2] += sign * value * value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(double[] sums, int y, int z)
    {
        var size = tree.Geometry.Size;
        var nodes = tree.NodeOf;
        long[] near = new long[disk.Length];
        for (int x = 0, pixel = size.Width * (y + (size.Height * z)); x < size.Width; x++, pixel++)
        {
            // The distinct nodes of the disk, in depth-first order.
            int count = 0;
            int own = nodes[pixel];
            foreach (var (dx, dy, dz) in disk)
            {
                if (!size.Contains(x + dx, y + dy, z + dz))
                    continue;
                int node = nodes[pixel + dx + (size.Width * (dy + (size.Height * dz)))];
                long entry = ((long)ancestry.Places[node] << 32) | (uint)node;
                int place = count;
                while (place > 0 && near[place - 1] > entry)
                    place--;
                if (place > 0 && near[place - 1] == entry)
                    continue;
                for (int later = count++; later > place; later--)
                    near[later] = near[later - 1];
                near[place] = entry;
            }

            if (count == 1)
                continue;
            double value = levels[own] - levels[0];
            Add(sums, own, Inner, 1, value);
            Add(sums, ancestry.Common((int)near[0], (int)near[count - 1]), Inner, -1, value);
            Add(sums, own, Outer, -1, value);
            for (int i = 0; i < count; i++)
            {
                Add(sums, (int)near[i], Outer, 1, value);
                if (i > 0)
                    Add(sums, ancestry.Common((int)near[i - 1], (int)near[i]), Outer, -1, value);
            }
        }
    }
}
