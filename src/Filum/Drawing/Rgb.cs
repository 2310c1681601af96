using System.Runtime.CompilerServices;

namespace Filum.Drawing;

/// <summary>A color, each part from 0 to 255.</summary>
internal readonly record struct Rgb(double Red, double Green, double Blue)
{
    /// <summary>
    /// The mark on a gray picture: the orange of Okabe and Ito's palette, which color-blind readers tell from gray.
    /// </summary>
    public static Rgb Mark => new(230, 159, 0);

    /// <summary>A second mark, the sky blue of the same palette.</summary>
    public static Rgb SecondMark => new(86, 180, 233);

    /// <summary>The hue wheel laid over 180°: red at 0°, green at 60°, blue at 120°.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Rgb OfOrientation(double degrees, double brightness = 1)
    {
        return new(Part(0), Part(60), Part(120));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        double Part(double peak) =>
            255
            * brightness
            * Math.Clamp(2 - (Math.Abs(degrees - peak - (180 * Math.Round((degrees - peak) / 180))) / 30), 0, 1);
    }
}
