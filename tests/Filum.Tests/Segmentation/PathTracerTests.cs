using Filum.Measurement;
using Filum.Segmentation;
using static Filum.Tests.Segmentation.Drawn;

namespace Filum.Tests.Segmentation;

public class PathTracerTests
{
    [Theory]
    [InlineData(3, false)]
    [InlineData(6, true)]
    [InlineData(20, false)]
    public void Points_beside_a_line_give_its_middle_its_width_and_its_polarity(double width, bool isDark)
    {
        static Position Wave(double t) => new(20 + (260 * t), 70 + (25 * Math.Sin(6 * t)));
        var image = Picture(Mask(new(300, 140), width, Wave), 10, isDark);
        var result = PathTracer.Trace(image, [Beside(0.1, 9), Beside(0.5, -2), Beside(0.9, -3)]);
        Assert.Equal(isDark ? Polarity.Dark : Polarity.Bright, result.Polarity);
        Assert.InRange(Farthest(result, Wave), 0, Math.Max(1.5, 0.15 * width));
        Assert.Equal(width, result.Network.Width.Value, 0.15 * width);
        Assert.InRange(result.Support, 0.95, 1);

        static Position Beside(double t, double offset) => Wave(t) with { Y = Wave(t).Y + offset };
    }

    [Theory]
    [InlineData(9, 18)]
    [InlineData(12, 30)]
    [InlineData(20, 45)]
    public void A_noisy_spiral_is_followed_without_cutting_across(double pitch, double noise)
    {
        const double Turns = 4;
        Position Spiral(double t)
        {
            double radius = 15 + (pitch * Turns * t);
            return new(110 + (radius * double.CosPi(2 * Turns * t)), 110 + (radius * double.SinPi(2 * Turns * t)));
        }

        var result = PathTracer.Trace(Picture(Mask(new(220, 220), 3.5, Spiral), noise), [Spiral(0), Spiral(1)]);
        double length = LengthOf(Spiral);
        Assert.Equal(length, result.Network.Length, 0.03 * length);
        Assert.InRange(Farthest(result, Spiral), 0, 2.5);
    }

    [Theory]
    [InlineData(3, 3, 10)]
    [InlineData(4, 3, 0)]
    [InlineData(3, 5, 25)]
    [InlineData(7, 5, 10)]
    public void A_spiral_is_followed_from_its_tight_middle_however_long(int turns, double width, double noise)
    {
        int middle = (20 * turns) + 25;
        Func<double, Position> Turn(int index) =>
            t =>
            {
                double angle = double.Lerp(2, double.Tau * turns, (index + t) / turns);
                double radius = 8 + (3.2 * angle);
                return new(middle + (radius * Math.Cos(angle)), middle + (radius * Math.Sin(angle)));
            };

        Func<double, Position>[] spiral = [.. Enumerable.Range(0, turns).Select(Turn)];
        var image = Picture(Mask(new(2 * middle, 2 * middle), width, spiral), noise);
        var result = PathTracer.Trace(image, [spiral[0](0), spiral[^1](1)]);
        double length = spiral.Sum(LengthOf);
        Assert.Equal(length, result.Network.Length, 0.03 * length);
        Assert.Equal(0, result.LongestGap);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(15)]
    public void A_gap_is_told_however_long_the_line_is(int depth)
    {
        var before = Segment(new(10, 15, depth / 2), new(200, 15, depth / 2));
        var after = Segment(new(220, 15, depth / 2), new(400, 15, depth / 2));
        var image = Picture(Mask(new(410, 30, depth), 3, before, after), 5);
        var result = PathTracer.Trace(image, [before(0), after(1)]);
        Assert.InRange(result.Support, 0.9, 1);
        Assert.InRange(result.LongestGap, 10, 22);
    }

    [Fact]
    public void A_line_that_crosses_itself_is_followed_round_its_loop()
    {
        static Position Loop(double t)
        {
            double s = 3 * (t - 0.5);
            return new(110 + (50 * s * ((s * s) - 1)), 20 + (70 * s * s));
        }

        var result = PathTracer.Trace(Picture(Mask(new(220, 200), 3, Loop), 10), [Loop(0), Loop(1)]);
        Assert.Equal(LengthOf(Loop), result.Network.Length, 0.03 * LengthOf(Loop));
    }

    [Fact]
    public void A_faint_branch_between_two_junctions_is_taken_before_the_way_round()
    {
        static Position Trunk(double t) => new(130 + (100 * double.CosPi(2 * t)), 130 + (100 * double.SinPi(2 * t)));
        var branch = Segment(Trunk(0.1), Trunk(0.55));
        var wide = Picture(Mask(new(260, 260), 14, Trunk), 2, isDark: true);
        var thin = Picture(Mask(wide.Size, 3, branch), 0, isDark: true);
        var image = TestImages.Of<float>(wide.Size, (x, y, _) => wide[x, y] + (0.12 * thin[x, y]));
        var result = PathTracer.Trace(image, [branch(0), branch(1)]);
        Assert.Equal(Polarity.Dark, result.Polarity);
        Assert.Equal(LengthOf(branch), result.Network.Length, 0.08 * LengthOf(branch));
    }

    [Fact]
    public void A_helix_is_followed_and_measured_in_the_units_of_the_spacing()
    {
        static Position Helix(double t) =>
            new(30 + (18 * Math.Cos(10 * t)), 30 + (18 * Math.Sin(10 * t)), 6 + (30 * t));
        var image = Picture(Mask(new(60, 60, 44), 4, Helix), 15);
        var result = PathTracer.Trace(image.WithGeometry(new(image.Size, new(2, 2, 2))), [Helix(0), Helix(1)]);
        Assert.InRange(Farthest(result, Helix), 0, 1.5);
        Assert.Equal(2 * LengthOf(Helix), result.Network.Length, 0.08 * LengthOf(Helix));
        Assert.Equal(8, result.Network.Width.Value, 1.2);
    }

    [Fact]
    public void Where_there_is_no_line_the_path_says_so()
    {
        var result = PathTracer.Trace(new Image<byte>(300, 200), [new(10, 10), new(280, 190)]);
        Assert.InRange(result.Support, 0, 0.05);
        Assert.InRange(PathTracer.Trace(Picture(new(200, 200), 20), [new(10, 82), new(190, 118)]).Support, 0, 0.6);
        Assert.Equal(double.Hypot(270, 180), result.Network.Length, 15.0);
        Assert.Equal(1, PathTracer.Trace(new Image<byte>(2, 1), [new(0, 0), new(1, 0)]).Network.Length, 0.01);
    }

    [Fact]
    public void Only_samples_near_the_path_are_read_and_bad_points_are_refused()
    {
        var image = Picture(Mask(new(900, 60), 3, Segment(new(10, 30), new(100, 30))), 5);
        image[890, 5] = float.NaN;
        Assert.Equal(80, PathTracer.Trace(image, [new(15, 30), new(95, 30)]).Network.Length, 4.0);
        Assert.Throws<InvalidSampleException>(() => PathTracer.Trace(image, [new(850, 9), new(895, 9)]));
        Assert.Throws<ArgumentException>(() => PathTracer.Trace(image, [new(5, 5), new(5, 5)]));
        Assert.Throws<ArgumentException>(() => PathTracer.Trace(image, [new(5, 5), new(5, 60)]));
    }

    private static double LengthOf(Func<double, Position> curve) =>
        Along(curve).Zip(Along(curve).Skip(1), Distance).Sum();

    private static double Farthest(TraceResult result, Func<double, Position> curve)
    {
        var truth = Along(curve).ToList();
        return result.Network.Branches.Single().Points.Max(point => truth.Min(at => Distance(at, point)));
    }
}
