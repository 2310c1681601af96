using Filum.Adaptive;
using Filum.Classical;
using Filum.Cocircular;
using Filum.Measurement;
using Filum.Paths;
using Filum.Segmentation;
using Filum.Tensors;
using Filum.Trees;

namespace Filum.Benchmarks;

/// <summary>The time per pixel on ten mirrored copies of the crop, over that on one.</summary>
internal static class ScalingSuite
{
    public static void Run(Bench bench)
    {
        var small = new Lazy<Image<byte>>(() => bench.FundusCrop.ConvertTo<byte>(-1, 255));
        var large = new Lazy<Image<byte>>(() => Mirrored(small.Value, 5, 2));
        (string Name, Func<Image<byte>, Action> Prepare)[] cases =
        [
            ("co-circular opening", image =>
                () =>
                    StructureTensor
                        .Compute(image)
                        .Pipe(tensors => CocircularGraph.Build(tensors).Open(tensors.AnisotropyLevels()))
            ),
            ("path opening, L = 40", image => () => PathMorphology.Open(image, 40)),
            ("dilation, disk of radius 15", image => () => FlatMorphology.Dilate(image, StructuringElement.Disk(15))),
            ("dilation, square of radius 15", image =>
                () => FlatMorphology.Dilate(image, StructuringElement.Square(15))
            ),
            ("dilation, parabola of width 16", image =>
                image.AsFloat().Pipe(Action (floats) => () => Morphology.Parabolic(16).Dilate(floats))
            ),
            ("reconstruction", image =>
                image
                    .ConvertTo<byte>(1, -20)
                    .Pipe(Action (marker) => () => Geodesic.ReconstructByDilation(image, marker))
            ),
            ("decomposition", image => () => Decomposition.Of(image)),
            ("max-tree, uint8", image => () => ComponentTree.Max(image)),
            ("max-tree, float32", image =>
                Bench.Dithered(image).Pipe(Action (floats) => () => ComponentTree.Max(floats))
            ),
            ("tree of shapes", image => () => ComponentTree.Shapes(image)),
            ("Frangi", image => () => Frangi.Filter(image)),
            ("`fibers`", image => () => Fibers.Segment(image)),
            ("`measure`", image =>
                Mirrored(
                        Fibers.Segment(small.Value).Mask,
                        image.Width / small.Value.Width,
                        image.Height / small.Value.Height
                    )
                    .Pipe(Action (mask) => () => Network.Of(mask))
            ),
        ];
        foreach (var (name, prepare) in cases.Where(entry => bench.Wants($"scaling, {entry.Name}")))
        {
            double[] times = Bench.Medians([prepare(small.Value), prepare(large.Value)]);
            bench.Results.Limit(
                $"{name}: time per pixel at 10 megapixels",
                times[1] / times[0] / 10,
                1.5,
                "times that at 1"
            );
        }
    }

    private static TResult Pipe<T, TResult>(this T value, Func<T, TResult> function) => function(value);

    private static Image<byte> Mirrored(Image<byte> tile, int across, int down)
    {
        var whole = new Image<byte>(across * tile.Width, down * tile.Height);
        for (int y = 0; y < whole.Height; y++)
        {
            for (int x = 0; x < whole.Width; x++)
                whole[x, y] = tile[Folded(x, tile.Width), Folded(y, tile.Height)];
        }

        return whole;

        static int Folded(int at, int side) => at / side % 2 == 0 ? at % side : side - 1 - (at % side);
    }
}
