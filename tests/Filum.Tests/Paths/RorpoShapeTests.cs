using System.Numerics;
using Filum.Drawing;
using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>What RORPO makes of tubes, sheets and balls, and what it refuses.</summary>
public class RorpoShapeTests
{
    private const int Side = 33,
        Length = 24,
        Middle = Side * Side * Side / 2,
        Background = 20,
        Contrast = 180;

    [Fact]
    public void A_tube_in_any_direction_answers_in_full_and_points_along_itself()
    {
        var errors = new List<double>();
        Laws.ForSeeds(50, random =>
        {
            var axis = AnyDirection(random);
            var result = Rorpo.WithDirections(Tube(axis, 1.2), [Length]);
            Assert.Equal(Contrast, ((Image<byte>)result.Response).Samples[Middle]);
            errors.Add(Degrees(axis, result.At(Middle)));
        });
        Assert.InRange(errors.Average(), 0, 15);
        Assert.InRange(errors.Max(), 0, 30);
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(0, 0, 1)]
    [InlineData(1, -1, 0)]
    [InlineData(0, 1, 1)]
    [InlineData(1, -1, 1)]
    public void A_tube_on_a_limit_between_cones_answers_and_has_its_exact_direction(int x, int y, int z)
    {
        var axis = Vector3.Normalize(new(x, y, z));
        var result = Rorpo.WithDirections(Tube(axis, 1.2), [Length]);
        Assert.Equal(Contrast, ((Image<byte>)result.Response).Samples[Middle]);
        Assert.InRange(Vector3.Distance(axis, result.At(Middle)), 0, 1e-6);
    }

    [Fact]
    public void Sparse_specks_equal_the_definition() => Laws.ForSeeds(4, random =>
        {
            // Their paths often touch by a corner alone, where the connectivity of the reconstructions decides.
            var image = TestImages.Of<byte>(new(24, 24, 24), (_, _, _) =>
                random.Next(5) == 0 ? random.Next(1, 256) : 0
            );
            Laws.Equal(
                [.. PlainRorpo.Compute(image, [4], new()).Select(pixel => pixel.Response)],
                Rorpo.Response(image, [4])
            );
        });

    [Fact]
    public void A_sheet_does_not_answer_away_from_the_border() => Laws.ForSeeds(12, random =>
        {
            var normal =
                random.Next(4) == 0
                    ? Vector3.Normalize(random.Pick<Vector3>(new(0, 0, 1), new(1, 1, 0), new(1, 1, 1)))
                    : AnyDirection(random);
            var sheet = Shape(p => Math.Abs(Vector3.Dot(p, normal)) <= 1.2);
            double[] inner = Shape(p => p.Length() < 8).Values();
            Assert.DoesNotContain(Rorpo.Response(sheet, [Length]).Values().Zip(inner), pixel =>
                pixel.First > 0 && pixel.Second > Background
            );
        });

    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData((Length / 2) - 1)]
    public void A_ball_under_half_the_length_does_not_answer(int diameter) =>
        Assert.Equal(0, Rorpo.Response(Shape(p => 2 * p.Length() <= diameter), [Length]).Range().Max);

    [Fact]
    public void A_line_at_any_angle_answers_with_its_orientation_to_within_half_a_cone()
    {
        for (int degrees = 0; degrees < 180; degrees += 3)
        {
            var (sin, cos) = double.SinCosPi(degrees / 180.0);
            var result = Rorpo.WithDirections(
                TestImages.Of<byte>(61, 61, (x, y) => Math.Abs(((x - 30) * sin) + ((y - 30) * cos)) <= 1 ? 200 : 20),
                [40]
            );
            Assert.Equal(180, ((Image<byte>)result.Response)[30, 30]);
            float orientation = result.Orientation()[30, 30];
            Assert.InRange(orientation, 0, 179);
            Assert.InRange(
                Math.Abs(Math.IEEERemainder(orientation - degrees, 180)),
                0,
                degrees % 45 == 0 ? 1e-4 : 22.5
            );
        }
    }

    [Fact]
    public void A_gap_bridges_a_broken_line()
    {
        var dashes = TestImages.Of<byte>(60, 21, (x, y) => y == 10 && x % 8 < 6 ? 90 : 0);
        Assert.Equal(0, Rorpo.Response(dashes, [30]).Range().Max);
        Laws.Equal(dashes, Rorpo.Response(dashes, [30], new() { Gap = 1 }));
    }

    [Fact]
    public void Directions_are_in_physical_space_and_results_keep_the_geometry()
    {
        var geometry = new Geometry(new(21, 21), new(1, Math.Sqrt(3)));
        var result = Rorpo.WithDirections(
            TestImages.Of<byte>(21, 21, (x, y) => x + y == 20 ? 9 : 0).WithGeometry(geometry),
            [10]
        );
        Assert.Equal(60, result.Orientation()[10, 10], 1e-4);
        Assert.All([result.Response.Geometry, result.Directions.Geometry, result.Orientation().Geometry], kept =>
            Assert.Equal(geometry, kept)
        );
    }

    [Fact]
    public void Pictures_show_the_direction_as_color_and_the_response_as_brightness()
    {
        var lines = DirectionPictures.Colors(Rorpo.WithDirections(TestImages.Of<byte>(30, 30, (x, y) => y == 2 ? 200
                    : x == 15 && y > 5 ? 40
                    : 0), [20]));
        Assert.Equal([255, 0, 0], Color(lines, 15, 2, 0));
        Assert.Equal([0, 51, 51], Color(lines, 15, 20, 0));
        Assert.Equal([0, 0, 0], Color(lines, 5, 20, 0));
        var tube = Rorpo.WithDirections(Tube(Vector3.Normalize(new(0, 1, -1)), 1.2), [Length]);
        Assert.Equal([0, 180, 180], Color(DirectionPictures.Colors(tube), Side / 2, Side / 2, Side / 2));
        Assert.Throws<InvalidOperationException>(tube.Orientation);

        static int[] Color(MultichannelImage picture, int x, int y, int z) =>
            [.. picture.Channels.Select(channel => ((Image<byte>)channel)[x, y, z])];
    }

    [Fact]
    public void Bad_lengths_a_negative_gap_and_samples_that_are_not_finite_are_refused()
    {
        var image = new Image<float>(5, 4);
        Assert.Throws<ArgumentException>(() => Rorpo.Response(image, []));
        Assert.Throws<ArgumentOutOfRangeException>(() => Rorpo.Response(image, [3, 0]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Rorpo.Response(image, [3], new() { Gap = -1 }));
        foreach (float sample in new[] { float.NaN, float.NegativeInfinity })
        {
            image[2, 1] = sample;
            Assert.Throws<InvalidSampleException>(() => Rorpo.WithDirections(image, [3]));
        }
    }

    [Fact]
    public void Progress_rises_to_one_and_a_token_cancels()
    {
        var (tube, fractions) = (Tube(Vector3.UnitX, 1), new List<double>());
        Rorpo.WithDirections(tube, [5, 9], execution: new() { Progress = new Listener(fractions.Add) });
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal(1, fractions[^1]);
        Assert.Throws<OperationCanceledException>(() =>
            Rorpo.Response(tube, [5], execution: new CancellationToken(canceled: true))
        );
    }

    private static Image<byte> Shape(Func<Vector3, bool> holds) =>
        TestImages.Of<byte>(new(Side, Side, Side), (x, y, z) =>
            Background + (holds(new Vector3(x, y, z) - new Vector3(Side / 2)) ? Contrast : 0)
        );

    private static Image<byte> Tube(Vector3 axis, double radius) =>
        Shape(p => Vector3.Cross(p, axis).Length() <= radius);

    private static Vector3 AnyDirection(Random random)
    {
        var (z, (sin, cos)) = ((2 * random.NextSingle()) - 1, float.SinCosPi(2 * random.NextSingle()));
        return new(new Vector2(cos, sin) * MathF.Sqrt(1 - (z * z)), z);
    }

    private static double Degrees(Vector3 a, Vector3 b) =>
        double.RadiansToDegrees(Math.Acos(Math.Min(1, Math.Abs(Vector3.Dot(a, b)))));
}
