namespace Filum.Imaging;

/// <summary>What <see cref="ImageArithmetic"/> makes of two samples a and b.</summary>
public enum Arithmetic
{
    /// <summary>a + b.</summary>
    Add,

    /// <summary>a − b.</summary>
    Subtract,

    /// <summary>a · b.</summary>
    Multiply,

    /// <summary>a / b, and 0 where b is 0.</summary>
    Divide,

    /// <summary>|a − b|.</summary>
    Difference,

    /// <summary>The lesser; of two masks, their intersection.</summary>
    Min,

    /// <summary>The greater; of two masks, their union.</summary>
    Max,

    /// <summary>a, and 0 where b is 0.</summary>
    Mask,
}
