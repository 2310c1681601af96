namespace Filum.Imaging;

/// <summary>The number of samples along x, y and z. A depth of 1 is a 2D image.</summary>
public readonly record struct ImageSize
{
    /// <summary>Makes a size whose sides are all at least 1.</summary>
    public ImageSize(int width, int height, int depth = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(depth);
        Width = width;
        Height = height;
        Depth = depth;
    }

    /// <summary>The most samples that one image can hold: the length limit of a .NET array, just under 2³¹.</summary>
    public static int MaxCount => Array.MaxLength;

    /// <summary>Samples along x.</summary>
    public int Width { get; }

    /// <summary>Samples along y.</summary>
    public int Height { get; }

    /// <summary>Samples along z.</summary>
    public int Depth { get; }

    /// <summary>Whether there is more than one slice.</summary>
    public bool IsVolume => Depth > 1;

    /// <summary>The number of samples, or <see cref="long.MaxValue"/> where there are more.</summary>
    public long Count => long.CreateSaturating((Int128)Width * Height * Depth);

    /// <summary>The most samples along any axis.</summary>
    internal int LongestSide => Math.Max(Math.Max(Width, Height), Depth);

    /// <summary>Whether a position lies inside.</summary>
    public bool Contains(int x, int y, int z = 0) => (uint)x < Width && (uint)y < Height && (uint)z < Depth;

    /// <summary>The position of the sample at an index in z, y, x order.</summary>
    public (int X, int Y, int Z) PositionOf(int index) =>
        (index % Width, index / Width % Height, index / Width / Height);

    /// <summary>The size as people write it: <c>640x480</c> or <c>256x256x120</c>.</summary>
    public override string ToString() => IsVolume ? $"{Width}x{Height}x{Depth}" : $"{Width}x{Height}";
}
