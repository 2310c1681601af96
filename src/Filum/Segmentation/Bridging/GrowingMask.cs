using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// A mask that bridges are drawn into, which knows what hangs together. Threads may read it together.
/// </summary>
internal sealed class GrowingMask
{
    /// <summary>What <see cref="At"/> gives beside pieces: the background, and what is out of view.</summary>
    public const int Ground = -1;
    public const int Outside = -2;

    /// <summary>A bridge is drawn as balls this many samples apart.</summary>
    private const float DrawingStep = 0.5f;

    private readonly Image<byte> mask;
    private readonly Image<byte>? view;
    private readonly RunMask runs;
    private readonly int[] pieceOfRun;
    private readonly Dictionary<int, int> pieceOfAdded = [];

    /// <summary>For each piece, one that it was joined to. The chain ends at the largest of a group.</summary>
    private readonly int[] leaders;
    private readonly double[] sizes;

    /// <param name="mask">It is drawn into.</param>
    /// <param name="view">Nothing is drawn outside it.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public GrowingMask(Image<byte> mask, Image<byte>? view, Execution execution)
    {
        this.mask = mask;
        this.view = view;
        runs = RunMask.Of(mask, execution);
        (pieceOfRun, int count) = runs.Pieces(byCorners: true);
        Pieces = new Piece[count];
        foreach (var (index, run) in runs.Runs.Index())
            Pieces[pieceOfRun[index]].Add(run);
        leaders = [.. Enumerable.Range(0, count)];
        sizes = Array.ConvertAll(Pieces, piece => piece.Samples);
    }

    public ImageSize Size => mask.Size;

    /// <summary>The pieces, as they were given.</summary>
    public Piece[] Pieces { get; }

    /// <summary>The indices of the samples that were added.</summary>
    public IEnumerable<int> Added => pieceOfAdded.Keys;

    /// <summary>The piece at a place, or <see cref="Ground"/> or <see cref="Outside"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int At(Vector3 place)
    {
        var (x, y, z) = SampleAt(place);
        if (!mask.Size.Contains(x, y, z))
            return Outside;
        int index = x + (mask.Width * (y + (mask.Height * z)));
        if (view is not null && view.Samples[index] == 0)
            return Outside;
        if (mask.Samples[index] == 0)
            return Ground;
        return pieceOfAdded.TryGetValue(index, out int piece) ? piece : pieceOfRun[runs.RunAt(x, y, z)];
    }

    /// <summary>Whether a place is in the image, but not in the field of view.</summary>
    public bool IsOutOfView(Vector3 place) => view is not null && Size.Holds(place) && At(place) == Outside;

    /// <summary>Whether a place has been drawn on.</summary>
    public bool WasAdded(Vector3 place)
    {
        var (x, y, z) = SampleAt(place);
        return mask.Size.Contains(x, y, z) && pieceOfAdded.ContainsKey(x + (mask.Width * (y + (mask.Height * z))));
    }

    /// <summary>The piece that stands for all that are joined to one.</summary>
    public int GroupOf(int piece)
    {
        while (leaders[piece] != piece)
            piece = leaders[piece];
        return piece;
    }

    /// <summary>The samples of all that is joined to a piece.</summary>
    public double SizeOf(int piece) => sizes[GroupOf(piece)];

    /// <summary>Draws a line as a part of a piece, and joins what it passes to that.</summary>
    public void Draw(IReadOnlyList<Vector3> line, float firstWidth, float lastWidth, int piece)
    {
        for (int i = 1; i < line.Count; i++)
        {
            int steps = 1 + (int)(Vector3.Distance(line[i - 1], line[i]) / DrawingStep);
            for (int step = 0; step <= steps; step++)
            {
                float share = (float)step / steps;
                float width = float.Lerp(firstWidth, lastWidth, (i - 1 + share) / (line.Count - 1));
                DrawBall(Vector3.Lerp(line[i - 1], line[i], share), width / 2, piece);
            }
        }
    }

    private static (int X, int Y, int Z) SampleAt(Vector3 place) =>
        ((int)MathF.Floor(place.X + 0.5f), (int)MathF.Floor(place.Y + 0.5f), (int)MathF.Floor(place.Z + 0.5f));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawBall(Vector3 center, float radius, int piece)
    {
        var own = SampleAt(center);
        int reach = (int)(radius + 0.5f);
        int depthReach = mask.Size.IsVolume ? reach : 0;
        for (int z = own.Z - depthReach; z <= own.Z + depthReach; z++)
        {
            for (int y = own.Y - reach; y <= own.Y + reach; y++)
            {
                for (int x = own.X - reach; x <= own.X + reach; x++)
                {
                    if ((x, y, z) == own || Vector3.DistanceSquared(center, new(x, y, z)) < radius * radius)
                        Set(x, y, z, piece);
                }
            }
        }
    }

    private void Set(int x, int y, int z, int piece)
    {
        int there = At(new(x, y, z));
        if (there == Ground)
        {
            mask[x, y, z] = byte.MaxValue;
            pieceOfAdded[x + (mask.Width * (y + (mask.Height * z)))] = piece;
            sizes[GroupOf(piece)]++;
        }
        else if (there != Outside && GroupOf(there) != GroupOf(piece))
        {
            var (lesser, greater) = SizeOf(there) < SizeOf(piece) ? (there, piece) : (piece, there);
            sizes[GroupOf(greater)] += SizeOf(lesser);
            leaders[GroupOf(lesser)] = GroupOf(greater);
        }
    }
}
