using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>Masks of many loops: most of the edges of a jittered lattice, at various widths.</summary>
internal static class Meshes
{
    private const int Cell = 30;
    private const double Jitter = 0.5 * Cell;
    private const double KeptShare = 0.8;

    public static Image<byte> Draw(ImageSize size, Random random)
    {
        var builder = new NetworkBuilder(new(size));
        var cells = new ImageSize(CellsIn(size.Width), CellsIn(size.Height), CellsIn(size.Depth));
        for (int i = 0; i < cells.Count; i++)
        {
            var (x, y, z) = cells.PositionOf(i);
            builder.AddNode(new(Place(x), Place(y), size.IsVolume ? Place(z) : 0), 2 + (4 * random.NextDouble()));
            AddEdge(x > 0, i, i - 1);
            AddEdge(y > 0, i, i - cells.Width);
            AddEdge(z > 0, i, i - (cells.Width * cells.Height));
        }

        return Painting.Tubes(builder.Build());

        static int CellsIn(int side) => 1 + (side / Cell);

        double Place(int cell) => (cell * Cell) + (Jitter * random.NextDouble());

        void AddEdge(bool exists, int node, int other)
        {
            if (exists && random.NextDouble() < KeptShare)
                builder.AddBranch(node, other);
        }
    }
}
