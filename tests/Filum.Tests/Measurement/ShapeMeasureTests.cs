using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>
/// Widths, curvature, sizes, dimensions, objects, angles and intensities, on shapes whose values are known.
/// </summary>
public class ShapeMeasureTests
{
    [Fact]
    public void The_median_width_is_by_length_and_not_by_points()
    {
        Position[] points = [new(0, 0), new(70, 0), .. Enumerable.Range(71, 30).Select(x => new Position(x, 0))];
        var branch = new Sketch()
            .Line(points, at => at.X <= 70 ? 4
                : at.X < 100 ? 9
                : 1)
            .Build()
            .Branches[0];
        Assert.Equal((1, 4, 9, 0), (branch.MinWidth, branch.MedianWidth, branch.MaxWidth, branch.Curvature));
    }

    [Fact]
    public void The_curvature_is_one_over_the_radius_to_either_side()
    {
        var wave = new Sketch()
            .Line(2, Sketch.Arc(new(100, 100), 40, 180, 0))
            .Line(2, Sketch.Arc(new(180, 100), 40, 180, 360));
        Assert.Equal(1 / 40.0, wave.Build().Branches[0].Curvature, 1e-3);
        var ring = Figures.Draw(100, 100, (x, y) => Math.Abs(double.Hypot(x - 50.2, y - 49.7) - 30) < 2.5);
        Assert.Equal(1 / 30.0, Network.Of(ring).Branches[0].Curvature, 1e-3);
        var bar = Figures.Bar(Figures.Direction(23), 150, 5, round: true, new(0));
        Assert.InRange(Network.Of(bar).Branches[0].Curvature, 0, 4e-3);
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(0.5, 1.5, 0)]
    [InlineData(1, 1, 1)]
    [InlineData(0.5, 0.5, 2)]
    [InlineData(1, 0.6, 2)]
    public void Disks_and_balls_have_their_size_and_surface(double x, double y, double z)
    {
        const double Radius = 15;
        bool isVolume = z > 0;
        var center = new Vec(17.3, 17.6, isVolume ? 17.2 : 0);
        var size = new ImageSize((int)(36 / x), (int)(36 / y), isVolume ? (int)(36 / z) : 1);
        var network = Network.Of(Figures.Draw(size, new(x, y, isVolume ? z : 7), at => (at - center).Length <= Radius));
        double disk = Math.PI * Radius * Radius;
        Assert.Equal(1, network.Size / (isVolume ? 4 * disk * Radius / 3 : disk), 0.01);
        Assert.Equal(1, network.Surface / (isVolume ? 4 * disk : 2 * Math.PI * Radius), 0.015);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Tubes_have_their_surface_in_every_direction(double slice)
    {
        var random = new Random(0);
        (double Turn, double Rise)[] directions = [(0, 0), (45, 0), (20, 0), (0, 90), (0, 45), (30, 20), (70, 60)];
        double[] ratios = Array.ConvertAll(directions, angles =>
        {
            var tube = Figures.Bar(
                Figures.Direction(angles.Turn, angles.Rise),
                60,
                14,
                round: true,
                random,
                new(1, 1, slice),
                volume: true
            );
            return Network.Of(tube).Surface / (Math.PI * 14 * (60 + 14));
        });
        Assert.All(ratios, ratio => Assert.Equal(1, ratio, 0.05));
        Assert.Equal(1, ratios.Average(), 0.02);
    }

    [Fact]
    public void The_outline_counts_the_pairs_of_neighbors_that_differ() => Laws.ForSeeds(20, random =>
        {
            var mask = Figures.Draw(random.Next(1, 30), random.Next(1, 30), (_, _) => random.Next(3) > 0);
            double expected = 0;
            foreach (var (dx, dy) in new[] { (1, 0), (0, 1), (1, 1), (-1, 1) })
            {
                var pairs =
                    from x in Enumerable.Range(-1, 33)
                    from y in Enumerable.Range(-1, 33)
                    select IsSet(x, y) != IsSet(x + dx, y + dy);
                expected += Math.PI / 8 * pairs.Count(differs => differs) / double.Hypot(dx, dy);
            }

            var network = Network.Of(mask);
            Assert.Equal(expected, network.Surface, 1e-9);
            Assert.Equal(expected, NetworkObject.Of(network).Sum(one => one.Surface), 1e-9);

            bool IsSet(int x, int y) => mask.Size.Contains(x, y) && mask[x, y] != 0;
        });

    [Fact]
    public void Without_a_mask_the_size_is_that_of_cones()
    {
        var cone = new Sketch(new(new(9, 9, 9))).Line([new(0, 0, 0), new(0, 0, 4)], at => 6 - (1.5 * at.Z)).Build();
        Assert.Equal(12 * Math.PI, cone.Size, 1e-9);
        Assert.Equal(15 * Math.PI, cone.Surface, 1e-9);
    }

    [Fact]
    public void Known_shapes_have_their_fractal_dimension()
    {
        Assert.Equal(1, new Sketch().Line(1, new(0, 0), new(900, 0)).Build().FractalDimension().Value, 1e-9);
        Assert.Equal(1, new Sketch().Line(1, new(0, 0), new(900, 370)).Build().FractalDimension().Value, 0.05);
        Assert.Equal(
            1,
            new Sketch().Line(1, Sketch.Arc(new(500, 500), 400, 0, 360)).Build().FractalDimension().Value,
            0.06
        );
        Assert.Null(new Sketch().Line(1, new(0, 0), new(40, 0)).Build().FractalDimension());

        List<Position> koch = [new(0, 400)];
        AddKoch(6, 0);
        Assert.Equal(Math.Log(4, 3), new Sketch().Line(1, [.. koch]).Build().FractalDimension().Value, 0.06);

        var plane = new Sketch();
        var space = new Sketch(new(new(65, 65, 65)));
        for (int i = 0; i <= 64; i += 2)
        {
            plane.Line(1, new(0, i), new(64, i));
            for (int z = 0; z <= 64; z += 2)
                space.Line(1, new(0, i, z), new(64, i, z));
        }

        Assert.Equal(2, plane.Build().FractalDimension().Value, 1e-9);
        Assert.Equal(3, space.Build().FractalDimension().Value, 1e-9);

        void AddKoch(int depth, double degrees)
        {
            if (depth == 0)
                koch.Add(Sketch.At(koch[^1], 1.3, degrees));
            foreach (int turn in depth == 0 ? [] : new[] { 0, 60, -60, 0 })
                AddKoch(depth - 1, degrees + turn);
        }
    }

    [Fact]
    public void Objects_have_their_own_pixels_and_spots_are_among_them()
    {
        var mask = Figures.Draw(80, 40, (x, y) => (x is >= 5 and < 75 && y is >= 5 and < 10) || (x, y) == (9, 30));
        var objects = NetworkObject.Of(Network.Of(mask)).OrderBy(one => one.Size).ToList();
        Assert.Equal([(1, 0), (350, 1)], objects.Select(one => (one.Size, one.Branches.Count)));
        Assert.Equal((0, objects[1].Length), (objects[0].LongestPath, objects[1].LongestPath));
    }

    [Fact]
    public void The_longest_path_is_that_of_Floyd_and_Warshall() => Laws.ForSeeds(60, random =>
        {
            Position[] places = [.. Enumerable.Range(0, 30).Select(i => new Position(random.Next(999), i))];
            var sketch = new Sketch();
            for (int count = random.Next(5, 50); count > 0; count--)
                sketch.Line(1, places[random.Next(30)], new(random.Next(999), 99), places[random.Next(30)]);
            var network = sketch.Build();
            var all = Enumerable.Range(0, network.Nodes.Count).ToArray();
            double[][] apart = [.. all.Select(i => all.Select(j => i == j ? 0 : 1e9).ToArray())];
            foreach (var branch in network.Branches)
            {
                int a = branch.Start.Index;
                int b = branch.End.Index;
                apart[a][b] = apart[b][a] = Math.Min(apart[a][b], branch.Length);
            }

            foreach (var (k, i, j) in from k in all from i in all from j in all select (k, i, j))
                apart[i][j] = Math.Min(apart[i][j], apart[i][k] + apart[k][j]);
            foreach (var one in NetworkObject.Of(network))
            {
                var reaches =
                    from node in one.Nodes
                    from far in one.Branches
                    select apart[node.Index][far.Start.Index] + apart[node.Index][far.End.Index] + far.Length;
                Assert.Equal(reaches.Max() / 2, one.LongestPath, 1e-4);
            }
        });

    [Fact]
    public void Branching_angles_are_physical()
    {
        var center = new Position(100, 100, 50);
        var tripod = new Sketch(new(new(200, 200, 99), new(1, 1, 2)))
            .Line(2, center, new(50, 100, 50))
            .Line(2, new(100, 150, 50), center);
        var junction = Assert.Single(Junction.Of(tripod.Line(2, center, new(140, 100, 70)).Build()));
        Assert.Equal([90, 90, 135], junction.Angles.Select(angle => Math.Round(angle, 6)).Order());

        var arms = new[] { 10.0, 80, 220 }.Select(degrees => Figures.Direction(degrees)).ToArray();
        var mask = Figures.Draw(new(140, 140), Spacing.Pixels, at =>
            arms.Any(arm => IsOn(arm, at - new Vec(70, 70, 0)))
        );
        var angles = Assert.Single(Junction.Of(Network.Of(mask))).Angles.Order();
        Assert.All(angles.Zip([70, 140, 150]), pair => Assert.Equal(pair.Second, pair.First, 6.0));

        static bool IsOn(Vec arm, Vec at) => (at - (arm * Math.Clamp(at.Dot(arm), 0, 60))).Length <= 2.5;
    }

    [Fact]
    public void Intensities_are_interpolated_along_the_length()
    {
        var ramp = TestImages.Of<float>(new(30, 9, 9), (x, y, z) => x + (10 * y) + (100 * z));
        var network = new Sketch(ramp.Geometry)
            .Line(1, new(2, 1.5, 2.25), new(3, 1.5, 2.25), new(22, 1.5, 2.25))
            .Build();
        var (mean, min, max) = Assert.Single(BranchIntensity.Of(network, ramp));
        Assert.Equal(252, mean, 1e-9);
        Assert.Equal(242, min, 0.3);
        Assert.Equal(262, max, 0.3);
        Assert.Contains(
            "30x9x9",
            Assert.Throws<ArgumentException>(() => BranchIntensity.Of(network, new Image<byte>(5, 5))).Message
        );
    }
}
