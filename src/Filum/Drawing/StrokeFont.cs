namespace Filum.Drawing;

/// <summary>
/// Lower-case letters and digits as pen strokes, so that a plot looks the same on every machine and needs no fonts.
/// </summary>
internal static class StrokeFont
{
    /// <summary>The width of a character with its spacing, in the units of the grid.</summary>
    private const double Advance = 5.6;

    /// <summary>
    /// Each stroke is a run of x, y digits, on a grid 4 wide with tall letters from y = 0 to 7 and small ones from 2.
    /// </summary>
    private static readonly Dictionary<char, string> Glyphs = new()
    {
        ['0'] = "103041463717060110",
        ['1'] = "112027 1737",
        ['2'] = "01103041420747",
        ['3'] = "01103041423313 334446371706",
        ['4'] = "37300545",
        ['5'] = "400003334446371706",
        ['6'] = "30100106173746443303",
        ['7'] = "004017",
        ['8'] = "13020110304142331304061737464433",
        ['9'] = "17374641301001031444",
        ['a'] = "12324347 441405063746",
        ['b'] = "0007 03123243463707",
        ['c'] = "4332120306173746",
        ['d'] = "4047 43321203061747",
        ['e'] = "044443321203061737",
        ['f'] = "40302127 1242",
        ['g'] = "4248391909 43321203051646",
        ['h'] = "0007 0312324347",
        ['i'] = "2227 2020",
        ['j'] = "32382919 3030",
        ['k'] = "0007 3205 1447",
        ['l'] = "10202637",
        ['m'] = "0702 03122327 23324347",
        ['n'] = "0702 0312324347",
        ['o'] = "123243463717060312",
        ['p'] = "0209 03123243463707",
        ['q'] = "4249 43321203061747",
        ['r'] = "1217 143242",
        ['s'] = "421203143546 463707",
        ['t'] = "10162737 0232",
        ['u'] = "0206173746 4247",
        ['v'] = "022742",
        ['w'] = "0217243742",
        ['x'] = "0247 4207",
        ['y'] = "0227 422719",
        ['z'] = "02420747",
        ['.'] = "2727",
        [','] = "2718",
        ['-'] = "1434",
        ['+'] = "0444 2226",
        ['('] = "30222638",
        [')'] = "10222618",
        ['/'] = "4007",
        ['%'] = "4007 0101 4646",
    };

    /// <summary>
    /// Writes a line whose digits are 7 <paramref name="unit"/>s tall and centered on <paramref name="y"/>.
    /// </summary>
    /// <param name="canvas">The picture.</param>
    /// <param name="text">The text. Capitals become small letters, and unknown characters spaces.</param>
    /// <param name="x">Where the anchor is.</param>
    /// <param name="y">The height of the middle of a digit.</param>
    /// <param name="anchor">The part of the text that lies left of <paramref name="x"/>: 0, ½ or 1.</param>
    /// <param name="unit">The size of the grid, in pixels.</param>
    /// <param name="color">The ink.</param>
    public static void Write(this Canvas canvas, string text, double x, double y, double anchor, double unit, Rgb color)
    {
        double left = x - (anchor * unit * ((text.Length * Advance) - (Advance - 4)));
        foreach (var (index, character) in text.ToLowerInvariant().Index())
        {
            foreach (
                string stroke in Glyphs
                    .GetValueOrDefault(character, "")
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            )
            {
                canvas.Stroke(
                    [
                        .. stroke
                            .Chunk(2)
                            .Select(point =>
                                (
                                    left + (unit * ((index * Advance) + point[0] - '0')),
                                    y + (unit * (point[1] - '0' - 3.5))
                                )
                            ),
                    ],
                    0.85 * unit,
                    color
                );
            }
        }
    }
}
