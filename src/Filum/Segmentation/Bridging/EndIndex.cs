using System.Numerics;

namespace Filum.Segmentation;

/// <summary>Ends, sorted into cells of the image by where they lie.</summary>
internal sealed class EndIndex
{
    /// <summary>The side of a cell, in samples.</summary>
    private const int Side = 32;

    private readonly Dictionary<long, List<LooseEnd>> cells = [];
    private Vector3 farthest;

    public EndIndex(List<LooseEnd> ends)
    {
        All = ends;
        ends.ForEach(Add);
    }

    public List<LooseEnd> All { get; }

    /// <summary>Those within a distance of a place that are not joined.</summary>
    public List<LooseEnd> Near(Vector3 place, float distance)
    {
        List<LooseEnd> near = [];
        var low = Vector3.Max(place - new Vector3(distance), Vector3.Zero) / Side;
        var high = Vector3.Clamp(place + new Vector3(distance), Vector3.Zero, farthest) / Side;
        for (int z = (int)low.Z; z <= high.Z; z++)
        {
            for (int y = (int)low.Y; y <= high.Y; y++)
            {
                for (int x = (int)low.X; x <= high.X; x++)
                {
                    if (cells.TryGetValue(Cells.KeyOf(x, y, z), out var ends))
                    {
                        near.AddRange(
                            ends.FindAll(end => !end.IsJoined && Vector3.Distance(end.Place, place) <= distance)
                        );
                    }
                }
            }
        }

        return near;
    }

    /// <summary>Gives an end another place. It need not be one of these.</summary>
    public void Move(LooseEnd end, Vector3 place)
    {
        bool isListed = cells.GetValueOrDefault(KeyOf(end.Place))?.Remove(end) == true;
        end.Place = place;
        if (isListed)
            Add(end);
    }

    private static long KeyOf(Vector3 place) => Cells.KeyOf(Vector3.Max(place, Vector3.Zero) / Side);

    private void Add(LooseEnd end)
    {
        farthest = Vector3.Max(farthest, end.Place);
        cells.TryAdd(KeyOf(end.Place), []);
        cells[KeyOf(end.Place)].Add(end);
    }
}
