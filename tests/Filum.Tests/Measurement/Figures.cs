using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>Masks of known sizes: a sample is set where its center lies in the figure.</summary>
internal static class Figures
{
    public static Image<byte> Draw(int width, int height, Func<int, int, bool> inside) =>
        Draw(new(width, height), Spacing.Pixels, at => inside((int)at.X, (int)at.Y));

    public static Image<byte> Draw(ImageSize size, Spacing spacing, Func<Vec, bool> inside)
    {
        var mask = new Image<byte>(new Geometry(size, spacing));
        var samples = mask.Samples;
        for (int z = 0, i = 0; z < size.Depth; z++)
        {
            for (int y = 0; y < size.Height; y++)
            {
                for (int x = 0; x < size.Width; x++)
                {
                    samples[i++] = inside(new(x * spacing.X, y * spacing.Y, z * spacing.Z))
                        ? byte.MaxValue
                        : byte.MinValue;
                }
            }
        }

        return mask;
    }

    public static Vec Direction(double orientation, double elevation = 0)
    {
        var ((sin, cos), (rise, flat)) = (double.SinCosPi(orientation / 180), double.SinCosPi(elevation / 180));
        return new(cos * flat, -sin * flat, rise);
    }

    /// <summary>A bar or a tube, at a random place between the samples. Round ends lie beyond its length.</summary>
    public static Image<byte> Bar(
        Vec direction,
        double length,
        double width,
        bool round,
        Random random,
        Spacing spacing = null,
        bool volume = false
    )
    {
        spacing ??= Spacing.Pixels;
        var size = new ImageSize(
            Side(direction.X, spacing.X),
            Side(direction.Y, spacing.Y),
            volume ? Side(direction.Z, spacing.Z) : 1
        );
        var center = new Vec(
            Middle(size.Width, spacing.X),
            Middle(size.Height, spacing.Y),
            volume ? Middle(size.Depth, spacing.Z) : 0
        );
        return Draw(size, spacing, at =>
        {
            double along = (at - center).Dot(direction);
            return (round || Math.Abs(along) <= length / 2)
                && (at - center - (direction * Math.Clamp(along, -length / 2, length / 2))).Length <= width / 2;
        });

        int Side(double part, double step) => (int)(((Math.Abs(part) * length) + width) / step) + 6;

        double Middle(int side, double step) => ((side / 2) - random.NextDouble()) * step;
    }

    /// <summary>Half of a circle of radius 20, drawn 5 wide, whose chord lies along a direction.</summary>
    public static Image<byte> HalfCircle(Vec center, double orientation, bool round) =>
        Draw(new(61, 61), Spacing.Pixels, at =>
        {
            Vec offset = at - center,
                chord = Direction(orientation) * 20;
            return offset.Dot(Direction(orientation + 90)) >= 0
                ? Math.Abs(offset.Length - 20) <= 2.5
                : round && Math.Min((offset - chord).Length, (offset + chord).Length) <= 2.5;
        });

    /// <summary>Noise, or the blobs and holes of random balls, with random spacings.</summary>
    public static Image<byte> RandomMask(Random random, bool volume)
    {
        var size = volume
            ? new ImageSize(random.Next(1, 14), random.Next(1, 14), random.Next(2, 14))
            : new(random.Next(1, 80), random.Next(1, 40));
        var spacing = random.Pick(Spacing.Pixels, Spacing.Pixels, new(0.5, 0.7, 1.9), new(3, 1, 2));
        double share = random.NextDouble();
        if (random.Next(2) == 0)
            return Draw(size, spacing, _ => random.NextDouble() < share);
        (Vec Center, double Radius)[] balls =
        [
            .. Enumerable
                .Range(0, 25)
                .Select(_ =>
                    (
                        new Vec(
                            random.Next(size.Width) * spacing.X,
                            random.Next(size.Height) * spacing.Y,
                            random.Next(size.Depth) * spacing.Z
                        ),
                        (volume ? 5 : 10) * random.NextDouble()
                    )
                ),
        ];
        return Draw(size, spacing, at => balls.Count(ball => (at - ball.Center).Length < ball.Radius) % 3 == 1);
    }
}
