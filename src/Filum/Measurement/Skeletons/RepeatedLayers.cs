using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Finds that a volume's mask changes only at every few layers along one axis, as it does once thick slices have been
/// resampled to equal spacing. Its stairs are then the grid's and not the shape's, so it is measured on one layer of
/// each.
/// </summary>
internal sealed class RepeatedLayers
{
    private const int LeastStairs = 4;

    /// <summary>The outline of a tube along an axis repeats a few layers by itself.</summary>
    private const int LeastRepeats = 6;
    private const double LeastFactor = 1.3;
    private const double GreatestFactor = 24;

    /// <summary>
    /// At least this share of the stairs are one slice high. The others span slices that were alike anyway.
    /// </summary>
    private const double LeastSingle = 0.7;

    /// <summary>Layers with fewer samples can be alike by chance, as those of a steep thin line are.</summary>
    private const int LeastPerLayer = 20;

    private readonly int axis;

    /// <summary>The first layer of each slice, and the one after the last.</summary>
    private readonly int[] starts;

    /// <summary>The layers in a slice, and the center of the first slice.</summary>
    private readonly double factor;
    private readonly double origin;

    private RepeatedLayers(int axis, int[] starts)
    {
        this.axis = axis;
        this.starts = starts;
        factor = (double)(starts[^1] - starts[0]) / (starts.Length - 1);
        origin = starts[0] - 0.5 + (factor / 2);
    }

    /// <summary>The layers in a slice.</summary>
    public double Factor => factor;

    /// <summary>Null unless the layers along just one axis are repeated.</summary>
    public static RepeatedLayers? Of(PackedMask mask)
    {
        if (!mask.Geometry.Size.IsVolume)
            return null;
        var found = ChangesOf(mask)
            .Select((changes, axis) => Fit(axis, changes, mask.Count))
            .OfType<RepeatedLayers>()
            .ToList();
        return found is [var only] ? only : null;
    }

    /// <summary>The mask with one layer for each slice.</summary>
    public PackedMask Slices(PackedMask mask)
    {
        var (size, spacing) = mask.Geometry;
        var sliceAt = starts.Index().ToDictionary(start => start.Item, start => start.Index);
        var scale = Vec.Of(other => other == axis ? factor : 1);
        var geometry = new Geometry(size, new(spacing.X * scale.X, spacing.Y * scale.Y, spacing.Z * scale.Z));
        var bounds = SlicesOf(mask.Bounds);
        return PackedMask.Of(geometry, bounds, mask.Room, band =>
            [.. Sliced(mask.Within(InImage(band.Within(bounds))).Runs)]
        );

        IEnumerable<MaskRun> Sliced(MaskRun[] runs) =>
            axis switch
            {
                0 => runs.Select(run => run with { Start = sliceAt[run.Start], End = sliceAt[run.End] }),
                1 => runs.Where(run => sliceAt.ContainsKey(run.Y)).Select(run => run with { Y = sliceAt[run.Y] }),
                _ => runs.Where(run => sliceAt.ContainsKey(run.Z)).Select(run => run with { Z = sliceAt[run.Z] }),
            };
    }

    /// <summary>The box of the <see cref="Slices"/> that stands for one of the image.</summary>
    public Box SlicesOf(Box box)
    {
        return Mapped(
            box,
            layer => Math.Max(0, StartsUpTo(layer) - 1),
            end => Math.Min(starts.Length - 1, StartsUpTo(end - 1))
        );

        int StartsUpTo(int layer) => Array.BinarySearch(starts, layer) is var found && found < 0 ? ~found : found + 1;
    }

    /// <summary>The box of the image that one of the <see cref="Slices"/> stands for.</summary>
    public Box InImage(Box box) => Mapped(box, slice => starts[slice], slice => starts[slice]);

    /// <summary>The position in the image of one in the <see cref="Slices"/>.</summary>
    public Position InImage(Position at) =>
        axis switch
        {
            0 => at with { X = origin + (factor * at.X) },
            1 => at with { Y = origin + (factor * at.Y) },
            _ => at with { Z = origin + (factor * at.Z) },
        };

    /// <summary>The samples of the image that one of the <see cref="Slices"/> stands for.</summary>
    public IEnumerable<MaskRun> Copies(int x, int y, int z)
    {
        int slice = axis switch
        {
            0 => x,
            1 => y,
            _ => z,
        };
        for (int layer = starts[slice]; layer < starts[slice + 1]; layer++)
        {
            int column = axis == 0 ? layer : x;
            yield return new(axis == 1 ? layer : y, axis == 2 ? layer : z, column, column + 1);
        }
    }

    /// <summary>A box with another start and end along the axis.</summary>
    private Box Mapped(Box box, Func<int, int> start, Func<int, int> end) =>
        axis switch
        {
            0 => box with { Left = start(box.Left), Right = end(box.Right) },
            1 => box with { Top = start(box.Top), Bottom = end(box.Bottom) },
            _ => box with { Front = start(box.Front), Back = end(box.Back) },
        };

    /// <summary>For each axis, the layers that differ from the one before.</summary>
    private static int[][] ChangesOf(PackedMask mask)
    {
        // Sums of checksums, to which a run adds where it starts along an axis, and from which it takes where it ends.
        var size = mask.Geometry.Size;
        ulong[][] changes = [new ulong[size.Width + 1], new ulong[size.Height + 1], new ulong[size.Depth + 1]];
        mask.Visit(mask.Bounds, Add);
        return Array.ConvertAll(changes, sums =>
            Enumerable.Range(0, sums.Length).Where(layer => sums[layer] != 0).ToArray()
        );

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Add(MaskRun run)
        {
            var (y, z, start, end) = run;
            ulong inRow = Checksum(start, end, z);
            ulong inSlice = Checksum(start, end, y);
            changes[0][start] = 1;
            changes[0][end] = 1;
            changes[1][y] += inRow;
            changes[1][y + 1] -= inRow;
            changes[2][z] += inSlice;
            changes[2][z + 1] -= inSlice;
        }
    }

    private static ulong Checksum(int start, int end, int row)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        ulong sum = 0;
        foreach (int part in (ReadOnlySpan<int>)[start, end, row])
        {
            sum = (sum + (uint)part + 1) * Odd;
            sum ^= sum >> 29;
        }

        return sum;
    }

    /// <summary>The slices whose bounds are all the changes, if these are evenly spread.</summary>
    private static RepeatedLayers? Fit(int axis, int[] changes, long samples)
    {
        int[] stairs = [.. changes.Zip(changes[1..], (from, to) => to - from)];
        int least = stairs.Min();
        int[] single = Array.FindAll(stairs, stair => stair <= least + 1);
        if (
            single.Length < Math.Max(LeastStairs, LeastSingle * stairs.Length)
            || stairs.Sum() - stairs.Length < LeastRepeats
            || samples < LeastPerLayer * (long)stairs.Sum()
        )
        {
            return null;
        }
        double usual = single.Average();
        if (usual is < LeastFactor or > GreatestFactor)
            return null;
        List<int> starts = [changes[0]];
        foreach (var (from, stair) in changes.Zip(stairs))
        {
            int slices = Math.Max(1, (int)Math.Round(stair / usual));
            starts.AddRange(Enumerable.Range(1, slices).Select(slice => from + (int)((long)stair * slice / slices)));
        }

        var fit = new RepeatedLayers(axis, [.. starts]);
        return starts.Index().All(start => Math.Abs(starts[0] + (start.Index * fit.factor) - start.Item) < 1.25)
            ? fit
            : null;
    }
}
