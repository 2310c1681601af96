using System.Collections;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Measurement;

/// <summary>
/// A <see cref="Polyline"/> whose points lie in the storage. What a table of branches needs of it stays in memory.
/// </summary>
internal sealed class StoredLine : IReadOnlyList<Position>, IReadOnlyList<double>
{
    private readonly LineBlock block;
    private readonly int offset;
    private readonly Position first;
    private readonly Position last;

    /// <param name="line">The line. It has a point at least.</param>
    /// <param name="block">Where its points, and then its widths, are written.</param>
    /// <param name="offset">The place of the first in that.</param>
    public StoredLine(Polyline line, LineBlock block, int offset)
    {
        this.block = block;
        this.offset = offset;
        Count = line.Points.Length;
        first = line.Points[0];
        last = line.Points[^1];
    }

    public int Count { get; }

    /// <summary>Not set for a part of a branch.</summary>
    public LineSummary Summary { get; init; }

    public Position this[int index] =>
        index == 0 ? first
        : index == Count - 1 ? last
        : Load().Points[index];

    double IReadOnlyList<double>.this[int index] => Load().Widths[index];

    /// <summary>The line in memory.</summary>
    public Polyline Load() => block.Recent.Get(this);

    public IEnumerator<Position> GetEnumerator() => Load().Points.AsEnumerable().GetEnumerator();

    IEnumerator<double> IEnumerable<double>.GetEnumerator() => Load().Widths.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Polyline Read(Metric metric)
    {
        var bytes = block.Bytes.Read().AsSpan(offset);
        var points = MemoryMarshal.Cast<byte, Position>(bytes)[..Count];
        var widths = MemoryMarshal.Cast<byte, double>(bytes[(Count * Unsafe.SizeOf<Position>())..])[..Count];
        return new(points.ToArray(), widths.ToArray(), metric);
    }

    /// <summary>The lines that were read last, so that a loop over the points of one reads it once.</summary>
    internal sealed class RecentLines(Metric metric)
    {
        private const int Slots = 8;

        private readonly Entry?[] entries = new Entry?[Slots];
        private int turn;

        public Metric Metric => metric;

        public Polyline Get(StoredLine stored)
        {
            foreach (var entry in entries)
            {
                if (entry?.Stored == stored)
                    return entry.Line;
            }

            var line = stored.Read(metric);
            entries[(uint)Interlocked.Increment(ref turn) % Slots] = new(stored, line);
            return line;
        }

        private sealed record Entry(StoredLine Stored, Polyline Line);
    }
}

/// <summary>A block of the storage that holds lines.</summary>
internal sealed record LineBlock(MeasuringRoom.Block Bytes, StoredLine.RecentLines Recent);
