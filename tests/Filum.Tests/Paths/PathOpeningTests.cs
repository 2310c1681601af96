using System.Numerics;
using Filum.Imaging.Vectors;
using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>
/// Every variant and every algorithm against a list of all the paths, and the laws, for one sample type.
/// </summary>
public abstract class PathOpeningTests<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private static readonly PathAlgorithm[] Algorithms =
    [
        PathAlgorithm.Sweep,
        PathAlgorithm.FrugalSweep,
        PathAlgorithm.Ordered,
    ];

    [Fact]
    public void Cones_in_2D_equal_the_enumeration() => Laws.ForSeeds(100, random =>
        {
            int length = random.Next(1, 6);
            var cones =
                random.Next(2) == 0
                    ? null
                    : random.GetItems<GridStep>([.. Adjacency.PlaneDirections, new(-1, 0), new(-1, -1)], 2);
            Check(
                Random(
                    random,
                    random.Pick<ImageSize>(new(1, 1), new(1, 7), new(8, 1), new(2, 6), new(7, 2), new(6, 7), new(9, 5))
                ),
                length,
                Variant(random, length) with
                {
                    Cones = cones,
                }
            );
        });

    [Fact]
    public void Cones_in_3D_equal_the_enumeration() => Laws.ForSeeds(24, random =>
        {
            int length = random.Next(1, 4);
            var cones =
                random.Next(4) == 0 ? null : new[] { random.Pick([.. Adjacency.VolumeDirections, new(1, 0, -1)]) };
            Check(
                Random(random, random.Pick<ImageSize>(new(1, 1, 5), new(4, 1, 3), new(2, 3, 2), new(4, 3, 4))),
                length,
                Variant(random, length) with
                {
                    Cones = cones,
                }
            );
        });

    [Fact]
    public void Any_successors_equal_the_enumeration_with_cycles_and_by_row_too() => Laws.ForSeeds(100, random =>
        {
            int length = random.Next(1, 5);
            var size = random.Pick<ImageSize>(new(1, 6), new(7, 1), new(6, 7), new(5, 9), new(3, 2, 3));
            var adjacency = AnyAdjacency(random, size);
            var image = Random(random, size);
            Check(
                image,
                size.IsVolume ? Math.Min(length, 3) : length,
                Variant(random, Math.Min(length, 3)) with
                {
                    Adjacency = adjacency,
                    Constrained = false,
                }
            );
            Laws.Equal(
                PlainPaths.Open(image, length, new() { Adjacency = adjacency }, firstPoints: true),
                PathMorphology.FirstPoints(image, length, adjacency)
            );
        });

    [Fact]
    public void An_opening_is_the_join_of_first_and_last_points_in_images_of_many_tiles() => Laws.ForSeeds(12, random =>
        {
            var size = random.Pick<ImageSize>(new(1700, 21), new(19, 1700), new(70, 110, 9), new(9, 12, 700));
            var adjacency =
                random.Next(3) == 0
                    ? AnyAdjacency(random, size)
                    : Adjacency.Cone(
                        random.Pick([.. size.IsVolume ? Adjacency.VolumeDirections : Adjacency.PlaneDirections]),
                        size.IsVolume
                    );
            var image = Random(random, size);
            int length = random.Next(2, 8);
            double[][] first = Recurrence(image, adjacency, length),
                last = Recurrence(image, adjacency.Reversed(), length);
            double least = image.Range().Min;
            double[] expected =
            [
                .. Enumerable
                    .Range(0, first[0].Length)
                    .Select(i =>
                        Math.Max(least, Enumerable.Range(0, length).Max(k => Math.Min(first[k][i], last[^(k + 1)][i])))
                    ),
            ];
            foreach (var algorithm in Algorithms)
                Laws.Equal(expected, Open(image, length, new() { Adjacency = adjacency }, algorithm));
            Laws.Equal(
                [.. first[^1].Select(value => Math.Max(value, least))],
                PathMorphology.FirstPoints(image, length, adjacency)
            );
        });

    [Fact]
    public void The_algorithms_agree_on_long_paths() => Laws.ForSeeds(16, random =>
        {
            var size = random.Pick<ImageSize>(new(150, 131), new(600, 70), new(30, 25, 41));
            var image = Random(random, size);
            int length = random.Pick(12, 45, 90, 200);
            var options = new PathOptions
            {
                Constrained = random.Next(2) == 0,
                Cones = [random.Pick([.. size.IsVolume ? Adjacency.VolumeDirections : Adjacency.PlaneDirections])],
            };
            var expected = Open(image, length, options, PathAlgorithm.Ordered);
            foreach (var algorithm in new[] { PathAlgorithm.Automatic, PathAlgorithm.Sweep, PathAlgorithm.FrugalSweep })
                Laws.Equal(expected, Open(image, length, options, algorithm, new() { MaxThreads = random.Next(1, 5) }));
        });

    [Fact]
    public void A_cone_and_its_reverse_give_the_same_opening() => Laws.ForSeeds(12, random =>
        {
            var image = Random(random, new(320, 256));
            var direction = random.Pick([.. Adjacency.PlaneDirections]);
            int length = random.Pick(5, 20, 250);
            Laws.Equal(
                PathMorphology.Open(image, length, new() { Cones = [direction] }),
                PathMorphology.Open(image, length, new() { Cones = [-direction] })
            );
        });

    [Fact]
    public void Very_long_paths_with_cycles_keep_what_has_a_neighbor()
    {
        var image = Random(new(1), new(60, 50));
        var options = new PathOptions { Adjacency = Adjacency.Of(new(1, 0), new(-1, 0), new(0, 1), new(0, -1)) };
        Laws.Equal(PathMorphology.Open(image, 2, options), PathMorphology.Open(image, 1_000_000, options));
    }

    [Fact]
    public void Openings_are_increasing_anti_extensive_idempotent_and_ordered() => Laws.ForSeeds(40, random =>
        {
            var image = Random(random, random.Pick<ImageSize>(new(70, 33), new(2, 40), new(11, 9, 13)));
            int length = random.Next(3, 14);
            var options = Variant(random, length) with { Gap = 0 };
            var before = image.Clone();
            var opened = PathMorphology.Open(image, length, options);
            Laws.Equal(before, image);
            Laws.AtMost(opened, image);
            Laws.Equal(opened, PathMorphology.Open(opened, length, options));
            Laws.AtMost(PathMorphology.Open(image, length + 1, options), opened);
            Laws.AtMost(
                opened,
                PathMorphology.Open(image, length, options with { Missing = Math.Min(length - 1, options.Missing + 1) })
            );
            Laws.AtMost(PathMorphology.Open(image, length, options with { Constrained = true }), opened);
            var higher = new Image<T>(
                image.Samples.ToArray().Zip(Random(random, image.Size).Samples.ToArray(), T.Max).ToArray(),
                image.Geometry
            );
            Laws.AtMost(opened, PathMorphology.Open(higher, length, options));
        });

    [Fact]
    public void Closings_are_dual_and_all_the_cones_commute_with_mirrors_and_transposition() =>
        Laws.ForSeeds(30, random =>
        {
            var image = Random(random, random.Pick<ImageSize>(new(83, 37), new(18, 9, 7)));
            int length = random.Next(2, 12);
            var options = Variant(random, length);
            var opened = PathMorphology.Open(image, length, options);
            Laws.Equal(opened, PathMorphology.Close(image.Negative(), length, options).Negative());
            Laws.Equal(opened, PathMorphology.Open(image.Mirrored(), length, options).Mirrored());
            Laws.Equal(opened, PathMorphology.Open(image.Transposed(), length, options).Transposed());
        });

    private static void Check(Image<T> image, int length, PathOptions options)
    {
        double[] expected = PlainPaths.Open(image, length, options);
        foreach (var width in TestImages.Widths)
        {
            foreach (var algorithm in Algorithms)
            {
                var error = Record.Exception(() =>
                    Laws.Equal(expected, Open(image, length, options, algorithm, new() { VectorWidth = width }))
                );
                Assert.True(error is null, $"{algorithm}, {width}, length {length}, {options}: {error?.Message}");
            }
        }
    }

    private static Image<T> Open(
        Image<T> image,
        int length,
        PathOptions options,
        PathAlgorithm algorithm,
        Execution execution = default
    ) =>
        LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, options, execution) { Algorithm = algorithm },
            dual: false,
            execution
        );

    /// <summary>Equation 4.4: ψ₁ to ψₖ.</summary>
    private static double[][] Recurrence(Image image, Adjacency adjacency, int length)
    {
        var size = image.Size;
        List<double[]> planes = [image.Values()];
        while (planes.Count < length)
        {
            planes.Add([
                .. planes[0]
                    .Select(
                        (value, i) =>
                            size.PositionOf(i) is var (x, y, z)
                                ? Math.Min(
                                    value,
                                    adjacency
                                        .StepsFrom(y)
                                        .Where(s => size.Contains(x + s.X, y + s.Y, z + s.Z))
                                        .Select(s => planes[^1][i + s.X + (size.Width * (s.Y + (size.Height * s.Z)))])
                                        .DefaultIfEmpty(double.NegativeInfinity)
                                        .Max()
                                )
                                : 0
                    ),
            ]);
        }

        return [.. planes];
    }

    /// <summary>Noise, a few levels with plateaus, or a mask.</summary>
    private static Image<T> Random(Random random, ImageSize size) =>
        random.Next(3) switch
        {
            0 => TestImages.Noise<T>(size, random),
            1 => TestImages.Of<T>(size, (_, _, _) => 3 + random.Next(5)),
            _ => TestImages.Of<T>(size, (_, _, _) => random.Next(5) < 3 ? 255 : 0),
        };

    private static PathOptions Variant(Random random, int length)
    {
        var border = random.Pick(
            PathBorder.Ignore,
            PathBorder.Ignore,
            PathBorder.Infinite,
            PathBorder.Compensate,
            PathBorder.Pad
        );
        return new()
        {
            Missing = random.Next(2) * random.Next(Math.Min(length, 3)),
            Constrained = random.Next(3) == 0,
            Gap = random.Next(5) == 0 ? random.Next(1, 3) : 0,
            Border = border,
            Pad = border == PathBorder.Pad ? random.Next(1, 3) : 0,
        };
    }

    private static Adjacency AnyAdjacency(Random random, ImageSize size) =>
        Adjacency.Periodic(
            Enumerable
                .Range(0, size.IsVolume ? 1 : random.Pick(1, 1, 2, 3))
                .Select(_ =>
                    Enumerable
                        .Range(0, random.Next(1, 5))
                        .Select(_ => new GridStep(
                            random.Next(-2, 3),
                            random.Next(-1, 3),
                            size.IsVolume ? random.Next(-1, 2) : 0
                        ))
                        .Select(step => step == default ? new(1, 0) : step)
                )
        );
}

public class PathOpeningsOfBytes : PathOpeningTests<byte>;

public class PathOpeningsOfUnsignedWords : PathOpeningTests<ushort>;

public class PathOpeningsOfSignedWords : PathOpeningTests<short>;

public class PathOpeningsOfFloats : PathOpeningTests<float>;
