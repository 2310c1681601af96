using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Paths;

/// <summary>Work on one pixel at a time.</summary>
internal interface IPixelVisitor
{
    void Visit(int x, int y, int z);
}

/// <summary>An order of an image's pixels in which each comes before its successors.</summary>
internal sealed class PixelOrder
{
    /// <summary>The axes from the fastest to the slowest, those that suit the memory first.</summary>
    private static readonly int[][] AxisOrders =
    [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];

    private readonly ImageSize size;
    private readonly int[] axes;
    private readonly int mirrored;
    private readonly int[]? listed;

    private PixelOrder(ImageSize size, int[] axes, int mirrored, int[]? listed)
    {
        this.size = size;
        this.axes = axes;
        this.mirrored = mirrored;
        this.listed = listed;
    }

    /// <summary>The order in memory, which suits only some adjacencies.</summary>
    public static PixelOrder Raster(ImageSize size) => new(size, AxisOrders[0], 0, null);

    /// <summary>
    /// A scan along the axes where one will do, as for every cone, and else a list. Null if the image has a cycle.
    /// </summary>
    public static PixelOrder? Find(Adjacency adjacency, ImageSize size)
    {
        foreach (int[] axes in AxisOrders)
        {
            for (int mirrored = 0; mirrored < 8; mirrored++)
            {
                if (
                    adjacency.AllSteps.All(step =>
                        Array.FindLast(axes, axis => step[axis] != 0) is var slowest
                        && step[slowest] < 0 == IsSet(mirrored, slowest)
                    )
                )
                {
                    return new(size, axes, mirrored, null);
                }
            }
        }

        return List(adjacency, size) is { } listed ? new(size, AxisOrders[0], 0, listed) : null;
    }

    /// <summary>Visits every pixel, in this order or against it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan<TVisitor>(bool forward, ref TVisitor visitor, CancellationToken cancellation)
        where TVisitor : IPixelVisitor, allows ref struct
    {
        if (listed is not null)
        {
            for (int i = 0; i < listed.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (x, y, z) = size.PositionOf(listed[forward ? i : ^(i + 1)]);
                visitor.Visit(x, y, z);
            }

            return;
        }

        var sides = new GridStep(size.Width, size.Height, size.Depth);
        int backward = forward ? mirrored : ~mirrored;
        int length = sides[axes[0]];
        int sign = IsSet(backward, axes[0]) ? -1 : 1;
        var along = new GridStep(axes[0] == 0 ? sign : 0, axes[0] == 1 ? sign : 0, axes[0] == 2 ? sign : 0);
        Span<int> start = stackalloc int[3];
        for (int line = 0; line < sides[axes[1]] * sides[axes[2]]; line++)
        {
            cancellation.ThrowIfCancellationRequested();
            start[axes[0]] = 0;
            start[axes[1]] = line % sides[axes[1]];
            start[axes[2]] = line / sides[axes[1]];
            for (int axis = 0; axis < 3; axis++)
                start[axis] = IsSet(backward, axis) ? sides[axis] - 1 - start[axis] : start[axis];
            for (
                int i = 0, x = start[0], y = start[1], z = start[2];
                i < length;
                i++, x += along.X, y += along.Y, z += along.Z
            )
            {
                visitor.Visit(x, y, z);
            }
        }
    }

    private static bool IsSet(int bits, int axis) => ((bits >> axis) & 1) != 0;

    /// <summary>Kahn's algorithm: a pixel is listed once all its predecessors are.</summary>
    private static int[]? List(Adjacency adjacency, ImageSize size)
    {
        int[] waiting = new int[size.Count];
        int[] order = new int[size.Count];
        int count = 0;
        for (int pixel = 0; pixel < waiting.Length; pixel++)
            ForSuccessors(pixel, 1);
        for (int pixel = 0; pixel < waiting.Length; pixel++)
        {
            if (waiting[pixel] == 0)
                order[count++] = pixel;
        }

        for (int done = 0; done < count; done++)
            ForSuccessors(order[done], -1);
        return count == order.Length ? order : null;

        void ForSuccessors(int pixel, int change)
        {
            var (x, y, z) = size.PositionOf(pixel);
            var steps = adjacency.StepsFrom(y);
            for (int i = 0; i < steps.Count; i++)
            {
                var (dx, dy, dz) = steps[i];
                int next = pixel + dx + (size.Width * (dy + (size.Height * dz)));
                if (!size.Contains(x + dx, y + dy, z + dz))
                    continue;
                waiting[next] += change;
                if (waiting[next] == 0)
                    order[count++] = next;
            }
        }
    }
}
