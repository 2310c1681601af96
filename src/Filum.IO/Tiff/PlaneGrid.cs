using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>How planes that follow one another run over slices (Z), channels (C) and frames (T).</summary>
internal sealed class PlaneGrid
{
    /// <summary>Those longer than 1, the fastest first.</summary>
    private readonly (char Name, int Side)[] axes;

    /// <param name="order">The three letters, the fastest first.</param>
    /// <param name="depth">The slices.</param>
    /// <param name="channels">The channels.</param>
    /// <param name="frames">The frames.</param>
    public PlaneGrid(string order, int depth, int channels, int frames)
        : this(
            order.Select(name =>
                (
                    name,
                    name switch
                    {
                        'Z' => depth,
                        'C' => channels,
                        _ => frames,
                    }
                )
            )
        ) { }

    private PlaneGrid(IEnumerable<(char Name, int Side)> axes) => this.axes = [.. axes.Where(axis => axis.Side > 1)];

    public int Depth => Side('Z');

    public int Channels => Side('C');

    public int Frames => Side('T');

    public double Count => CountOf(axes);

    /// <summary>The order of those of Z, C and T that a text has, followed by the others.</summary>
    public static string Order(IEnumerable<char> letters) =>
        string.Concat(letters.Select(char.ToUpperInvariant).Where("CZT".Contains).Union("CZT"));

    /// <summary>
    /// The grid of the planes that are there, with a note if those are not the stated ones. The slowest axis grows or
    /// shrinks, and planes that fill no whole step of it are left out.
    /// </summary>
    /// <param name="file">For the note.</param>
    /// <param name="planes">How many there are, at least 1.</param>
    /// <param name="source">What states this grid, such as "ImageJ description".</param>
    public PlaneGrid FittedTo(InputFile file, long planes, string source)
    {
        if (planes == Count)
            return this;
        var fitted = axes.ToList();
        if (planes > Count && fitted is [] or [.., ('C', _)] && Depth == 1)
            fitted.Add(('Z', 1));
        else if (planes > Count && fitted is [.., ('C', _)] && Frames == 1)
            fitted.Add(('T', 1));
        while (CountOf(fitted[..^1]) > planes)
            fitted.RemoveAt(fitted.Count - 1);
        fitted[^1] = (fitted[^1].Name, int.CreateSaturating(planes / CountOf(fitted[..^1])));

        var grid = new PlaneGrid(fitted);
        string rest = planes > grid.Count ? $", and the last {planes - grid.Count} left out" : "";
        string pages = planes == 1 ? "1 page. That was" : $"{planes} pages. They were";
        file.Note($"Its {source} states {this}, but it has {pages} read as {grid}{rest}.");
        return grid;
    }

    public long IndexOf(int z, int channel, int frame) =>
        Enumerable
            .Reverse(axes)
            .Aggregate(0L, (index, axis) => (index * axis.Side)
                + axis.Name switch
                {
                    'Z' => z,
                    'C' => channel,
                    _ => frame,
                });

    /// <summary>The stack of the frame that the caller chose.</summary>
    public TiffStack Stack(InputFile file, Func<long, TiffPage> page)
    {
        int frame = file.ChooseFrame(Frames);
        return new(Depth, Channels, (z, channel) => page(IndexOf(z, channel, frame)));
    }

    /// <summary>The same for the planes that some pages hold, which a source states to be this grid.</summary>
    public TiffStack Stack(InputFile file, List<TiffDirectory> pages, string source)
    {
        var (count, page) = TiffStack.PlanesOf(pages, Count);
        return FittedTo(file, count, source).Stack(file, page);
    }

    public override string ToString() =>
        axes.Length == 0
            ? "one image"
            : string.Join(
                " of ",
                Enumerable
                    .Reverse(axes)
                    .Select(axis =>
                        $"{axis.Side} {axis.Name switch { 'Z' => "slices", 'C' => "channels", _ => "frames" }}"
                    )
            );

    private static double CountOf(IEnumerable<(char Name, int Side)> axes) =>
        axes.Aggregate(1.0, (product, axis) => product * axis.Side);

    private int Side(char name) => Math.Max(1, Array.Find(axes, axis => axis.Name == name).Side);
}
