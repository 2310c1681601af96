using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Takes the values of an image along the branches of a network. The places of some branches are gathered, and then the
/// blocks of the image that hold any are read.
/// </summary>
internal sealed class IntensitySampling(ImageSource image, int branches, Execution execution)
{
    /// <summary>In pixels: values are taken so often that none is passed over.</summary>
    private const double Step = 0.5;

    /// <summary>
    /// In pixels from the last center. A line that the image cuts off ends about half of that beyond it.
    /// </summary>
    private const double Margin = 1.5;

    private const int PlacesAtOnce = 1 << 19;

    /// <summary>The sides of the blocks, which are read with one more sample along each axis.</summary>
    private const int SideInPlane = 2048;
    private const int SideInVolume = 128;

    /// <summary>The places in their list and sorted, and a block in its own type and as floats.</summary>
    private const double WorkingBytes = (80.0 * PlacesAtOnce) + (8.0 * SideInPlane * SideInPlane);

    private readonly Tiling blocks = new(
        image.Size,
        image.Held is not null ? image.Size
            : image.Size.IsVolume ? new(SideInVolume, SideInVolume, SideInVolume)
            : new(SideInPlane, SideInPlane)
    );
    private readonly Image<float>? held = image.Held?.AsFloat();
    private readonly List<(Position At, double Length, int Branch)> places = [];
    private readonly Total[] totals = [.. Enumerable.Repeat(Total.None, branches)];

    public static BranchIntensity[] Of(Network network, ImageSource image, Execution execution)
    {
        network.Source?.Room.Require(image.Held is null ? WorkingBytes : 0);
        var sampling = new IntensitySampling(image, network.Branches.Count, execution with { Progress = null });
        double step = Step * Painting.FinestSpacing(network.Geometry);
        foreach (var branch in network.Branches)
        {
            execution.Report((double)branch.Index / network.Branches.Count);
            foreach (var (position, _, length) in branch.Line.Pieces(step))
                sampling.Add(position, length, branch.Index);
        }

        sampling.TakeValues();
        return Array.ConvertAll(sampling.totals, total => total.Intensity);
    }

    private static bool Fits(double coordinate, int side) => coordinate >= -Margin && coordinate <= side - 1 + Margin;

    /// <summary>The value at a position, from an image of a box that holds the samples around it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Interpolate(Image<float> values, Box box, Position at)
    {
        int x = (int)at.X;
        int y = (int)at.Y;
        int z = (int)at.Z;
        double near = InSlice(z);
        return at.Z == z ? near : near + ((at.Z - z) * (InSlice(z + 1) - near));

        double InSlice(int slice)
        {
            double upper = InRow(y, slice);
            return at.Y == y ? upper : upper + ((at.Y - y) * (InRow(y + 1, slice) - upper));
        }

        double InRow(int row, int slice)
        {
            var samples = values.Row(row - box.Top, slice - box.Front);
            double left = samples[x - box.Left];
            return at.X == x ? left : left + ((at.X - x) * (samples[x + 1 - box.Left] - left));
        }
    }

    private void Add(Position at, double length, int branch)
    {
        var size = image.Size;
        if (!Fits(at.X, size.Width) || !Fits(at.Y, size.Height) || !Fits(at.Z, size.Depth))
            return;
        var within = new Position(
            Math.Clamp(at.X, 0, size.Width - 1),
            Math.Clamp(at.Y, 0, size.Height - 1),
            Math.Clamp(at.Z, 0, size.Depth - 1)
        );
        places.Add((within, length, branch));
        if (places.Count == PlacesAtOnce)
            TakeValues();
    }

    /// <summary>The values are summed in the order of the places, so the blocks change no result.</summary>
    private void TakeValues()
    {
        double[] found = new double[places.Count];
        foreach (var block in Enumerable.Range(0, places.Count).GroupBy(i => BlockOf(places[i].At)))
        {
            var own = blocks[block.Key];
            var box = (own with { Right = own.Right + 1, Bottom = own.Bottom + 1, Back = own.Back + 1 }).Within(
                image.Size
            );
            var values = held ?? image.Read(box, execution).AsFloat();
            foreach (int i in block)
                found[i] = Interpolate(values, box, places[i].At);
        }

        foreach (var ((_, length, branch), value) in places.Zip(found))
            totals[branch] = totals[branch].With(value, length);
        places.Clear();
    }

    private int BlockOf(Position at) => blocks.At((int)at.X, (int)at.Y, (int)at.Z);

    private readonly record struct Total(double Sum, double Length, double Min, double Max)
    {
        public static Total None => new(0, 0, double.PositiveInfinity, double.NegativeInfinity);

        public BranchIntensity Intensity =>
            Length > 0 ? new(Math.Clamp(Sum / Length, Min, Max), Min, Max) : new(double.NaN, double.NaN, double.NaN);

        public Total With(double value, double length) =>
            new(Sum + (value * length), Length + length, Math.Min(Min, value), Math.Max(Max, value));
    }
}
