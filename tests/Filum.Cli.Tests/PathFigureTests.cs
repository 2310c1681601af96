using Filum.IO;
using Filum.Paths;

namespace Filum.Cli.Tests;

/// <summary>
/// The comparison in docs/paths.md, with the sizes of figure 8 of Heijmans, Buckley and Talbot (2004).
/// </summary>
public class PathFigureTests
{
    private const int Width = 500,
        Height = 160,
        Ground = 170,
        Depth = 70;

    [Fact]
    public void Line_segments_lose_the_strand_an_area_filter_keeps_the_noise_and_the_path_closing_does_neither()
    {
        var (image, strand, background) = StrandAmongGrains();
        var (lines, area, path) = (
            CloseByLines(image, 23, 44),
            CloseByArea(image, 50),
            PathMorphology.Close(image, 33)
        );
        if (Environment.GetEnvironmentVariable("FILUM_UPDATE_DOCS") is not null)
        {
            foreach (
                var (name, picture) in new[] { ("input", image), ("lines", lines), ("area", area), ("path", path) }
            )
            {
                ImageFile.Write(Path.Combine(Folders.Repository, "docs", "images", $"strand-{name}.png"), picture);
            }
        }

        // The page's table: the share of each kind of dark pixel that is still dark.
        string page = File.ReadAllText(Path.Combine(Folders.Repository, "docs", "paths.md"));
        string[] rows =
        [
            .. new[] { ("lines", lines), ("area", area), ("path", path) }.Select(row =>
                FormattableString.Invariant(
                    $"strand-{row.Item1}.png) | {100 * Kept(row.Item2, strand):0}% | {100 * Kept(row.Item2, background):0}% |"
                )
            ),
        ];
        Assert.True(rows.All(page.Contains), $"docs/paths.md should say:\n{string.Join('\n', rows)}");
        Assert.True(Kept(lines, strand) < 0.6 && Kept(area, background) > 0.3);
        Assert.True(Kept(path, strand) > 0.95 && Kept(path, background) < 0.1);

        double Kept(Image<byte> result, int[] pixels) =>
            (double)pixels.Count(i => IsDark(result, i)) / pixels.Count(i => IsDark(image, i));
    }

    private static bool IsDark(Image<byte> image, int pixel) => image.Samples[pixel] < Ground - (Depth / 2);

    /// <summary>
    /// A thin, winding strand among round grains that are as dark, and the pixels on it and away from it.
    /// </summary>
    private static (Image<byte> Image, int[] Strand, int[] Background) StrandAmongGrains()
    {
        var random = new Random(3);
        double[] toStrand = [.. Enumerable.Repeat(double.MaxValue, Width * Height)],
            toGrain = [.. toStrand];
        for (double x = 12, y = 95, s = 0; x < Width - 12; s += 0.25)
        {
            double heading = (0.62 * Math.Sin(s / 5.5)) + (0.75 * Math.Sin((s / 45) + 3));
            (x, y) = (x + (0.25 * Math.Cos(heading)), y + (0.25 * Math.Sin(heading)));
            Stamp(toStrand, x, y, 1.2);
        }

        for (int grain = 0; grain < 330; grain++)
        {
            Stamp(
                toGrain,
                Width * random.NextDouble(),
                Height * random.NextDouble(),
                1 + (4.5 * Math.Pow(random.NextDouble(), 2))
            );
        }
        var image = TestImages.Of<byte>(Width, Height, (x, y) =>
            Ground
            - (Depth * Math.Clamp(0.5 - Math.Min(toStrand[(y * Width) + x], toGrain[(y * Width) + x]), 0, 1))
            + (24 * (random.NextDouble() - random.NextDouble()))
        );
        var pixels = Enumerable.Range(0, Width * Height);
        return (image, [.. pixels.Where(i => toStrand[i] < 0)], [.. pixels.Where(i => toStrand[i] > 8)]);

        static void Stamp(double[] distances, double centerX, double centerY, double radius)
        {
            for (int y = Math.Max(0, (int)centerY - 12); y < Math.Min(Height, centerY + 12); y++)
            {
                for (int x = Math.Max(0, (int)centerX - 12); x < Math.Min(Width, centerX + 12); x++)
                {
                    distances[(y * Width) + x] = Math.Min(
                        distances[(y * Width) + x],
                        double.Hypot(x - centerX, y - centerY) - radius
                    );
                }
            }
        }
    }

    /// <summary>
    /// Each pixel gets the least, over the digital segments through it, of the segment's greatest value.
    /// </summary>
    private static Image<byte> CloseByLines(Image<byte> image, int length, int directions)
    {
        byte[] samples = image.Samples.ToArray(),
            closed = [.. Enumerable.Repeat(samples.Max(), samples.Length)];
        for (int direction = 0; direction < directions; direction++)
        {
            var (sin, cos) = double.SinCosPi((double)direction / directions);
            double step = 1 / Math.Max(Math.Abs(sin), Math.Abs(cos));
            var segment = Enumerable
                .Range(0, length)
                .Select(k => (X: (int)Math.Round(k * step * cos), Y: (int)Math.Round(k * step * sin)))
                .ToArray();
            int[] offsets = [.. segment.Select(at => (at.Y * Width) + at.X)];
            foreach (
                int start in Enumerable
                    .Range(0, samples.Length)
                    .Where(i => image.Size.Contains((i % Width) + segment[^1].X, (i / Width) + segment[^1].Y))
            )
            {
                byte greatest = 0;
                foreach (int offset in offsets)
                    greatest = Math.Max(greatest, samples[start + offset]);
                foreach (int offset in offsets)
                    closed[start + offset] = Math.Min(closed[start + offset], greatest);
            }
        }

        return new(closed, image.Geometry);
    }

    /// <summary>Each pixel gets the level at which its 8-connected dark component reaches an area.</summary>
    private static Image<byte> CloseByArea(Image<byte> image, int area) => TestImages.Of<byte>(Width, Height, (x, y) =>
        {
            var seen = new HashSet<(int, int)> { (x, y) };
            var edge = new PriorityQueue<(int X, int Y), int>([((x, y), image[x, y])]);
            int level = 0;
            for (int taken = 0; taken < area && edge.TryDequeue(out var at, out int value); taken++)
            {
                level = Math.Max(level, value);
                for (int i = 0; i < 9; i++)
                {
                    var next = (X: at.X + (i % 3) - 1, Y: at.Y + (i / 3) - 1);
                    if (image.Size.Contains(next.X, next.Y) && seen.Add(next))
                        edge.Enqueue(next, image[next.X, next.Y]);
                }
            }

            return level;
        });
}
