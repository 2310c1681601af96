namespace Filum.Imaging;

/// <summary>An image holds a NaN, or an infinity where an operator has to do arithmetic.</summary>
public sealed class InvalidSampleException : ArgumentException
{
    internal InvalidSampleException(float value, ImageSize size, int index)
        : this(value, size.PositionOf(index), size.IsVolume) { }

    internal InvalidSampleException(float value, (int X, int Y, int Z) position, bool isVolume)
        : base(Describe(value, position, isVolume))
    {
        Value = value;
        Position = position;
    }

    /// <summary>The first such sample.</summary>
    public float Value { get; }

    /// <summary>Where it is.</summary>
    public (int X, int Y, int Z) Position { get; }

    /// <summary>The message, with the position counted in the whole image.</summary>
    internal string MessageWithin(Slab? slab) =>
        slab is null
            ? Message
            : Describe(
                Value,
                (Position.X, Position.Y + slab.Held.Top, Position.Z + slab.Held.Front),
                slab.Whole.IsVolume
            );

    private static string Describe(float value, (int X, int Y, int Z) at, bool isVolume) =>
        $"The sample at x={at.X}, y={at.Y}{(isVolume ? $", z={at.Z}" : "")} is {(float.IsNaN(value) ? "NaN" : "infinite")}.";
}
