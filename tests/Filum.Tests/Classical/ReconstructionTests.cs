using System.Numerics;
using Filum.Classical;
using Filum.Imaging.Vectors;

namespace Filum.Tests.Classical;

/// <summary>The scans, the flood, and the passage from one to the other, against the plain iteration.</summary>
public class ReconstructionTests
{
    [Fact]
    public void Bytes_equal_the_iteration() => CheckRandomImages<byte>();

    [Fact]
    public void Words_equal_the_iteration() => CheckRandomImages<ushort>();

    [Fact]
    public void Double_words_equal_the_iteration() => CheckRandomImages<uint>();

    [Fact]
    public void Bands_on_several_threads_equal_the_flood() => Laws.ForSeeds(6, random =>
        {
            var size = random.Pick<ImageSize>(new(20, 9000), new(270, 2100), new(17, 91, 73));
            var (marker, mask) = Random<byte>(random, size);
            int connectivity = Connectivity(random, size);
            byte[] flooded = Reconstruct(marker, mask, connectivity, scans: 0);
            foreach (int scans in new[] { 2, int.MaxValue })
            {
                Assert.True(
                    flooded.SequenceEqual(Reconstruct(marker, mask, connectivity, scans, new() { MaxThreads = 4 }))
                );
            }
        });

    [Theory]
    [InlineData(4)]
    [InlineData(8)]
    public void A_level_follows_a_spiral_as_far_as_its_lowest_pixel(int connectivity)
    {
        const int Side = 601;
        var mask = LevelImage.Filled<byte>(new(Side, Side), 0);
        var (marker, expected) = (mask.Filled(0), mask.Filled(0));
        marker.Samples[0] = byte.MaxValue;
        var (x, y, dx, dy) = (0, 0, 1, 0);
        for (
            int leg = 0, length = Side - 1;
            length > 0;
            length -= leg >= 2 && leg % 2 == 0 ? 2 : 0, leg++, (dx, dy) = (-dy, dx)
        )
        {
            for (int i = 0; i < length; i++, x += dx, y += dy)
            {
                (mask.Row(y, 0)[x], expected.Row(y, 0)[x]) =
                    leg < 400 || (leg == 400 && i < 9)
                        ? ((byte)200, (byte)200)
                        : (leg == 400 ? (byte)70 : (byte)250, (byte)70);
            }
        }

        Reconstruction.Dilate(marker, mask, connectivity, default);
        Assert.True(expected.Samples.SequenceEqual(marker.Samples));
    }

    [Fact]
    public void Another_size_a_foreign_connectivity_and_a_canceled_token_are_refused()
    {
        LevelImage<byte> plane = LevelImage.Filled<byte>(new(4, 3), 0),
            volume = LevelImage.Filled<byte>(new(2, 3, 2), 0);
        Assert.Contains(
            "4x3",
            Assert.Throws<ArgumentException>(() => Reconstruction.Dilate(plane, volume, 6, default)).Message
        );
        Assert.Contains(
            "4 or 8",
            Assert.Throws<ArgumentOutOfRangeException>(() => Reconstruction.Dilate(plane, plane, 6, default)).Message
        );
        Assert.Contains(
            "6, 18 or 26",
            Assert.Throws<ArgumentOutOfRangeException>(() => Reconstruction.Dilate(volume, volume, 8, default)).Message
        );
        Assert.Throws<OperationCanceledException>(() =>
            Reconstruction.Dilate(plane, plane, 4, new CancellationToken(canceled: true))
        );
    }

    private static void CheckRandomImages<T>()
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Laws.ForSeeds(60, random =>
        {
            var size = random.Pick<ImageSize>(
                new(1, 1),
                new(1, 30),
                new(300, 1),
                new(3, 9),
                new(37, 20),
                new(64, 9),
                new(256, 4),
                new(258, 5),
                new(530, 3),
                new(1, 1, 9),
                new(5, 4, 6),
                new(70, 4, 4),
                new(260, 2, 3)
            );
            var (marker, mask) = Random<T>(random, size);
            int connectivity = Connectivity(random, size);
            double[] expected = PlainReconstruction.Dilate(
                Values(marker.Samples.ToArray()),
                Values(mask.Samples.ToArray()),
                size,
                connectivity
            );
            Assert.Equal(expected, Values(Reconstruct(marker, mask, connectivity, scans: 0)));
            foreach (var width in TestImages.Widths)
            {
                foreach (int scans in new[] { 1, int.MaxValue })
                {
                    Assert.True(
                        expected.SequenceEqual(
                            Values(Reconstruct(marker, mask, connectivity, scans, new() { VectorWidth = width }))
                        ),
                        $"{size}, {connectivity}, {width}, {scans} scans"
                    );
                }
            }

            static double[] Values(T[] levels) => Array.ConvertAll(levels, double.CreateChecked);
        });

    private static int Connectivity(Random random, ImageSize size) =>
        size.IsVolume ? random.Pick(6, 18, 26) : random.Pick(4, 8);

    /// <summary>
    /// A mask of noise with few or many walls, and a marker of few or many seeds, some of them above the mask.
    /// </summary>
    private static (LevelImage<T> Marker, LevelImage<T> Mask) Random<T>(Random random, ImageSize size)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        double walls = random.Pick(0, 0.01, 0.4, 0.7),
            seeds = random.Pick(3.0 / size.Count, 0.02, 1),
            floor = random.Pick(0, 0.9, 1);
        return (Noise(1 - seeds, 0), Noise(walls, floor));

        LevelImage<T> Noise(double zeros, double least)
        {
            var image = LevelImage.Filled(size, T.Zero);
            foreach (ref T level in image.Samples)
            {
                level =
                    random.NextDouble() < zeros
                        ? T.Zero
                        : T.CreateSaturating(
                            double.CreateChecked(T.MaxValue) * double.Lerp(least, 1.02, random.NextDouble())
                        );
            }
            return image;
        }
    }

    private static T[] Reconstruct<T>(
        LevelImage<T> marker,
        LevelImage<T> mask,
        int connectivity,
        int scans,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        T[] result = marker.Samples.ToArray();
        Reconstruction.Dilate(new(result, marker.Size), mask, connectivity, execution, scans);
        return result;
    }
}
