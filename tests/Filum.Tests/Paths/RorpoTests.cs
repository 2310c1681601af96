using System.Numerics;
using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>RORPO against its definition, and its symmetries, for one sample type.</summary>
public abstract class RorpoTests<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    [Fact]
    public void The_response_and_the_directions_equal_the_definition() => Laws.ForSeeds(24, random =>
        {
            var image = Random(
                random,
                random.Pick<ImageSize>(
                    new(1, 1),
                    new(1, 9),
                    new(12, 2),
                    new(23, 17),
                    new(75, 61),
                    new(1, 1, 6),
                    new(9, 1, 7),
                    new(2, 8, 2),
                    new(9, 8, 7),
                    new(11, 10, 9),
                    new(35, 6, 5)
                )
            );
            int[] lengths = random.GetItems([1, 3, 4, 5, 6, 8, 100], random.Next(1, 4));
            var options = Variant(random);
            var expected = PlainRorpo.Compute(image, lengths, options);
            var before = image.Clone();
            var result = Rorpo.WithDirections(
                image,
                lengths,
                options,
                new() { VectorWidth = random.Pick(TestImages.Widths) }
            );
            Laws.Equal(before, image);
            Assert.Equal(typeof(T) == typeof(short) ? SampleType.UInt16 : image.SampleType, result.Response.SampleType);
            Assert.Equal(image.Size.IsVolume ? 3 : 2, result.Directions.Channels.Count);
            foreach (
                var response in TestImages
                    .Widths.Select(width => Rorpo.Response(image, lengths, options, new() { VectorWidth = width }))
                    .Append(result.Response)
            )
            {
                Laws.Equal([.. expected.Select(pixel => pixel.Response)], response);
            }
            foreach (
                var (cones, direction) in expected
                    .Select((pixel, i) => (pixel.Cones, Direction: result.At(i)))
                    .DistinctBy(pixel => (string.Join(' ', pixel.Cones ?? []), pixel.Direction))
            )
            {
                Assert.Contains(cones is null ? [Vector3.Zero] : PlainRorpo.Directions(cones), plain =>
                    Vector3.Distance(plain, direction) < 1e-6
                );
                Assert.True((direction.X, direction.Y, direction.Z).CompareTo((0, 0, 0)) >= 0);
            }
        });

    [Fact]
    public void Dark_is_the_dual_and_the_response_commutes_with_mirrors_and_transposition() =>
        Laws.ForSeeds(8, random =>
        {
            var image = Random(random, random.Pick<ImageSize>(new(131, 67), new(26, 19, 21)));
            int[] lengths = [random.Next(3, 8), random.Next(8, 14)];
            var options = Variant(random);
            RorpoResult bright = Rorpo.WithDirections(image, lengths, options),
                dark = Rorpo.WithDirections(
                    image.Negative(),
                    lengths,
                    options with
                    {
                        Dark = true,
                    },
                    new() { MaxThreads = 3 }
                );
            Laws.Equal(bright.Response, dark.Response);
            Assert.All(bright.Directions.Channels.Zip(dark.Directions.Channels), pair =>
                Laws.Equal(pair.First, pair.Second)
            );
            Laws.Equal(bright.Response.AsFloat().Mirrored(), Rorpo.Response(image.Mirrored(), lengths, options));
            Laws.Equal(bright.Response.AsFloat().Transposed(), Rorpo.Response(image.Transposed(), lengths, options));
        });

    /// <summary>
    /// Noise, a few levels with plateaus, or lines along grid steps, which lie on the limits between cones.
    /// </summary>
    private static Image<T> Random(Random random, ImageSize size)
    {
        int kind = random.Next(3);
        var image =
            kind == 0 ? TestImages.Noise<T>(size, random) : TestImages.Of<T>(size, (_, _, _) => random.Next(8) - 2);
        for (int line = 0; kind == 2 && line < 6; line++)
        {
            var (x, y, z) = size.PositionOf(random.Next((int)size.Count));
            var (dx, dy, dz, level) = (
                random.Next(-1, 2),
                random.Next(-1, 2),
                random.Next(-1, 2),
                T.CreateChecked(random.Next(9, 256))
            );
            foreach (
                int t in Enumerable.Range(-9, 19).Where(t => size.Contains(x + (t * dx), y + (t * dy), z + (t * dz)))
            )
            {
                image[x + (t * dx), y + (t * dy), z + (t * dz)] = level;
            }
        }

        return image;
    }

    private static RorpoOptions Variant(Random random) =>
        new() { Gap = random.Pick(0, 0, 0, 1), Constrained = random.Next(4) == 0 };
}

public class RorpoOfBytes : RorpoTests<byte>;

public class RorpoOfUnsignedWords : RorpoTests<ushort>;

public class RorpoOfSignedWords : RorpoTests<short>;

public class RorpoOfFloats : RorpoTests<float>;

internal static class RorpoResults
{
    /// <summary>The direction at a sample's index.</summary>
    public static Vector3 At(this RorpoResult result, int index)
    {
        float[] parts = [.. result.Directions.Channels.Select(channel => ((Image<float>)channel).Samples[index]), 0];
        return new(parts);
    }
}
