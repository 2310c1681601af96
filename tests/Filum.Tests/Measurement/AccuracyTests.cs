using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>Lengths within 2% and widths within half a pixel, on figures of known size.</summary>
public class AccuracyTests
{
    private const double Length = 150;

    public static TheoryData<double, bool> Bars =>
        [
            .. from width in new[] { 2, 3, 4, 5, 6, 7, 8, 9.5, 12, 21 }
            from round in new[] { false, true }
            select (width, round),
        ];

    public static TheoryData<double, double, bool> Tubes =>
        [
            .. from size in new[] { (3.0, 1.0), (4, 1), (5, 1), (8, 1), (6, 2) }
            from round in new[] { false, true }
            select (size.Item1, size.Item2, round),
        ];

    [Theory]
    [MemberData(nameof(Bars))]
    public void Bars_at_every_angle(double width, bool round)
    {
        var random = new Random(0);
        for (int angle = 0; angle < 180; angle++)
        {
            var mask = Figures.Bar(Figures.Direction(angle), Length, width, round, random);
            var branch = Assert.Single(Network.Of(mask).Branches);
            Assert.Equal(Length, branch.Length, 0.02 * Length);

            // On the diagonals the grid draws only multiples of 0.71, so the mask itself can be off by more than half a
            // pixel.
            Assert.Equal(angle % 90 == 45 ? Drawn(mask, width, round) : width, branch.Width, 0.5);
            Assert.Equal(0, Math.IEEERemainder(branch.Orientation.Value - angle, 180), 1.0);
            Assert.InRange(branch.Tortuosity.Value, 1, 1.01);
        }

        static double Drawn(Image<byte> mask, double width, bool round) =>
            mask.Samples.Count(byte.MaxValue) / (Length + (round ? Math.PI * width / 4 : 0));
    }

    [Fact]
    public void Lines_of_single_pixels_at_every_angle()
    {
        for (int rise = 0; rise <= 100; rise++)
        {
            var branch = Assert.Single(
                Network.Of(Figures.Draw(101, 101, (x, y) => y == Math.Floor((x * rise / 100.0) + 0.5))).Branches
            );
            Assert.Equal(1, branch.Length / double.Hypot(100, rise), 0.02);
            Assert.Equal(1, branch.Width, 0.5);
        }
    }

    [Theory]
    [MemberData(nameof(Tubes))]
    public void Tubes_in_every_direction(double width, double slices, bool round)
    {
        var random = new Random(0);
        foreach (
            var (angle, elevation) in from angle in new[] { 0, 20, 45, 110 }
            from elevation in new[] { -60, 0, 10, 35.26, 90 }
            select (angle, elevation)
        )
        {
            var direction = Figures.Direction(angle, elevation);
            var branch = Assert.Single(
                Network
                    .Of(Figures.Bar(direction, Length, width, round, random, new(1, 1, slices), volume: true))
                    .Branches
            );
            Assert.Equal(Length, branch.Length, 0.02 * Length);
            Assert.Equal(width, branch.Width, 0.5);
            Assert.InRange(
                Math.Abs(direction.Dot(Figures.Direction(branch.Orientation.Value, branch.Elevation.Value))),
                double.CosPi(1.0 / 180),
                1 + 1e-12
            );
        }
    }

    [Theory]
    [InlineData(0.2, 0.1)]
    [InlineData(0.1, 0.25)]
    [InlineData(1e-9, 1e-9)]
    public void Sizes_and_angles_are_physical(double x, double y)
    {
        var random = new Random(0);
        double pixel = Math.Max(x, y);
        for (int angle = 2; angle < 180; angle += 5)
        {
            var branch = Assert.Single(
                Network
                    .Of(
                        Figures.Bar(
                            Figures.Direction(angle),
                            Length * pixel,
                            5 * pixel,
                            round: false,
                            random,
                            new(x, y)
                        )
                    )
                    .Branches
            );
            Assert.Equal(Length, branch.Length / pixel, 0.02 * Length);
            Assert.Equal(5, branch.Width / pixel, 0.5);
            Assert.Equal(angle, branch.Orientation.Value, 1.0);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_half_circle_has_length_63_chord_40_and_width_5(bool round)
    {
        foreach (
            var (center, angle) in from center in new[] { 30, 30.5 }
            from angle in new[] { 0, 90, 180, 270 }
            select (center, angle)
        )
        {
            var branch = Assert.Single(Network.Of(Figures.HalfCircle(new(center, center, 0), angle, round)).Branches);
            Assert.Equal(20 * Math.PI, branch.Length, 0.02 * 20 * Math.PI);
            Assert.Equal(40, branch.Chord, 0.02 * 40);
            Assert.Equal(5, branch.Width, 0.5);
        }
    }

    [Fact]
    public void A_helix_is_as_long_as_its_wire()
    {
        const double Radius = 14,
            Climb = 4,
            Turn = 4 * Math.PI;
        Vec[] wire =
        [
            .. Enumerable
                .Range(0, 501)
                .Select(i => i * Turn / 500)
                .Select(t => new Vec(20 + (Radius * Math.Cos(t)), 20 + (Radius * Math.Sin(t)), 5 + (Climb * t))),
        ];
        var branch = Assert.Single(
            Network
                .Of(Figures.Draw(new(41, 41, 41), new(1, 1, 1.5), at => wire.Any(point => (point - at).Length <= 3)))
                .Branches
        );
        Assert.Equal(1, branch.Length / (Turn * double.Hypot(Radius, Climb)), 0.02);
        Assert.Equal(6, branch.Width, 0.5);
    }
}
