using System.Numerics;

namespace Filum.Segmentation;

/// <summary>Ends, sorted into columns of the image by where they lay when this was made.</summary>
internal sealed class EndIndex(List<LooseEnd> ends)
{
    /// <summary>The side of a column, in samples.</summary>
    private const int Side = 32;

    private readonly ILookup<(int X, int Y), LooseEnd> columns = ends.ToLookup(end =>
        ((int)end.Place.X / Side, (int)end.Place.Y / Side)
    );
    private readonly Vector3 farthest = ends.Aggregate(Vector3.Zero, (most, end) => Vector3.Max(most, end.Place));

    public List<LooseEnd> All => ends;

    /// <summary>Those within a distance of a place that are not joined.</summary>
    public IEnumerable<LooseEnd> Near(Vector3 place, float distance)
    {
        var low = Vector3.Max(place - new Vector3(distance), Vector3.Zero) / Side;
        var high = Vector3.Min(place + new Vector3(distance), farthest) / Side;
        for (int y = (int)low.Y; y <= high.Y; y++)
        {
            for (int x = (int)low.X; x <= high.X; x++)
            {
                foreach (var end in columns[(x, y)])
                {
                    if (!end.IsJoined && Vector3.Distance(end.Place, place) <= distance)
                        yield return end;
                }
            }
        }
    }
}
