using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging;

/// <summary>Reads single samples of a tiled image, quickly while they stay in one tile. It serves one thread.</summary>
internal sealed class SampleReader<T>(TiledImage<T> image, Execution execution)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private Box box;
    private Patch<T> patch = Patch<T>.Blank;

    public T this[int x, int y, int z]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (!box.Contains(x, y, z))
                MoveTo(image.Tiles.At(x, y, z));
            return patch[x, y, z];
        }
    }

    private void MoveTo(int tile)
    {
        box = image.Tiles[tile];
        patch = image.TileAt(tile, execution);
    }
}
