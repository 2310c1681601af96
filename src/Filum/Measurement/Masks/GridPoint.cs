using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The column, the row and the slice of a sample.</summary>
internal readonly record struct GridPoint(int X, int Y, int Z)
{
    /// <summary>The box of it alone.</summary>
    public Box Box => new(X, Y, Z, X + 1, Y + 1, Z + 1);

    /// <summary>What puts samples in the order of an image's.</summary>
    public (int Z, int Y, int X) Order => (Z, Y, X);

    public bool IsIn(Box box) => box.Contains(X, Y, Z);
}
