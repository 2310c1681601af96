using Filum.Adaptive;
using Filum.Classical;

namespace Filum.Benchmarks;

/// <summary>Dilations, reconstruction and the decomposition on the photograph, and how their cost grows.</summary>
internal static class ClassicalSuite
{
    public static void Run(Bench bench)
    {
        Dilate(bench, "disk of radius 15", 15, disk: true, required: 4, goal: 15);
        Dilate(bench, "square of radius 15", 15, disk: false, required: 1, goal: 3);
        Dilate(bench, "3×3", 1, disk: false, required: 1, goal: 3);
        var floats = bench.FundusCrop.AsFloat();
        int[] widths = [2, 16, 1000];
        foreach (int width in widths.Where(width => bench.Wants($"parabola of width {width}.")))
        {
            var parabola = Morphology.Parabolic(width);
            var peer = bench.RunPeer(
                "diplib",
                "DIPlib",
                "parabola",
                floats,
                () => parabola.Dilate(floats),
                [width],
                tolerance: 1e-5 * floats.Range().Length
            );
            bench.Results.Speed(
                $"dilation, parabola of width {width}, float32, 1024×1024",
                Bench.Time(execution => parabola.Dilate(floats, execution)),
                peer,
                required: 3,
                goal: 10
            );
        }

        if (bench.Wants("reconstruction, speed"))
        {
            var (image, marker) = (bench.Fundus, bench.Fundus.ConvertTo<byte>(1, -20));
            var peer = bench.RunPeer(
                "diplib",
                "DIPlib",
                "reconstruct",
                image,
                () => Geodesic.ReconstructByDilation(image, marker),
                [20]
            );
            bench.Results.Speed(
                "reconstruction from f − 20",
                Bench.Time(execution => Geodesic.ReconstructByDilation(image, marker, null, execution)),
                peer,
                required: 4,
                goal: 10
            );
        }

        if (bench.Wants("decomposition, speed"))
        {
            var peer = OpenCv.Decompose(
                bench.FundusCrop,
                Scales.Default,
                Decomposition.ForEachTexture(bench.FundusCrop, null, (_, _) => { })
            );
            bench.Results.Speed(
                "decomposition 2:2:8, 1024×1024",
                Bench.Time(execution => Decomposition.Of(bench.FundusCrop, execution: execution)),
                peer,
                required: 10,
                goal: 30
            );

            // That crop of the photograph spans under 128 levels, and so is leveled in 8 bits. Stretched, it needs 16.
            var wide =
                (Image<byte>)
                    bench.FundusCrop.Rescale(SampleType.UInt8, bench.FundusCrop.Range(), SampleType.UInt8.Limits());
            peer = OpenCv.Decompose(wide, Scales.Default, Decomposition.ForEachTexture(wide, null, (_, _) => { }));
            bench.Results.Speed(
                "the same, stretched to 256 levels",
                Bench.Time(execution => Decomposition.Of(wide, execution: execution)),
                peer,
                required: 1
            );
        }

        Growth(bench, floats);
    }

    private static void Dilate(Bench bench, string name, int radius, bool disk, double required, double goal)
    {
        if (!bench.Wants($"dilation, {name}"))
            return;
        var element = disk ? StructuringElement.Disk(radius) : StructuringElement.Square(radius);
        var peer = OpenCv.Dilate(bench.Fundus, radius, disk, FlatMorphology.Dilate(bench.Fundus, element));
        bench.Results.Speed(
            $"dilation, {name}",
            Bench.Time(execution => FlatMorphology.Dilate(bench.Fundus, element, execution)),
            peer,
            required,
            goal
        );
    }

    private static void Growth(Bench bench, Image<float> floats)
    {
        if (bench.Wants("growth with size"))
        {
            bench.Results.Limit(
                "square: time at radius 200",
                Ratio(Shape.Square, bench.Fundus, 200, 10),
                2,
                "times that at 10"
            );
            bench.Results.Limit(
                "parabola: time at width 10,000",
                Ratio(Shape.Parabola, floats, 10_000, 10),
                2,
                "times that at 10"
            );
            bench.Results.Limit(
                "disk: time at radius 100",
                Ratio(Shape.Disk, bench.Fundus, 100, 10),
                10,
                "times that at 10"
            );
        }

        if (bench.Wants("growth on a spiral"))
        {
            bench.Results.Limit(
                "reconstruction along a spiral: time per pixel at 9 megapixels",
                SpiralTime(3000) / SpiralTime(1000),
                1.5,
                "times that at 1"
            );
        }
        if (bench.Wants("growth with scales"))
        {
            double Peak(string scales) =>
                PeakMemory.Of(
                    "adaptive",
                    "dilate",
                    bench.FundusFile,
                    "--channel",
                    "green",
                    "--scales",
                    scales,
                    "-o",
                    bench.Scratch("dilated.png")
                );
            bench.Results.Limit(
                "adaptive dilation: peak memory with 16 scales",
                Peak("1:1:16") / Peak("4:4:16"),
                1.25,
                "times that with 4"
            );
        }

        static double Ratio(Shape shape, Image image, int large, int small) =>
            Bench.Medians([
                () => new ShapeFamily(shape).At(large).Dilate(image),
                () => new ShapeFamily(shape).At(small).Dilate(image),
            ])
                is var times
                ? times[0] / times[1]
                : 0;
    }

    /// <summary>The time per pixel to fill a spiral one pixel wide from its outer end.</summary>
    private static double SpiralTime(int side)
    {
        Image<byte> spiral = new(side, side),
            seed = new(side, side);
        spiral[0, 0] = seed[0, 0] = byte.MaxValue;
        for (
            int turn = 0, x = 0, y = 0, length = side - 1;
            length > 0;
            length -= turn > 1 && turn % 2 == 0 ? 2 : 0, turn++
        )
        {
            for (int step = 0; step < length; step++)
            {
                (x, y) = (turn % 4) switch
                {
                    0 => (x + 1, y),
                    1 => (x, y + 1),
                    2 => (x - 1, y),
                    _ => (x, y - 1),
                };
                spiral[x, y] = byte.MaxValue;
            }
        }

        if (Bench.Agreement(spiral, Geodesic.ReconstructByDilation(spiral, seed)) < 1)
            throw new InvalidOperationException("The reconstruction did not fill the spiral.");
        return Bench.Time(() => Geodesic.ReconstructByDilation(spiral, seed)) / spiral.Size.Count;
    }
}
