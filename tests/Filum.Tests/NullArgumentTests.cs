using System.Numerics;
using Filum.Adaptive;
using Filum.Classical;
using Filum.Cocircular;
using Filum.Graphs;
using Filum.Measurement;
using Filum.Paths;
using Filum.Segmentation;
using Filum.Tensors;
using Filum.Trees;

namespace Filum.Tests;

public class NullArgumentTests
{
    [Fact]
    public void Public_methods_refuse_null_and_name_the_parameter()
    {
        var image = TestImages.Noise<float>(new(8, 8), new Random(0));
        var mask = new Image<byte>(8, 8);
        var element = StructuringElement.Square(1);
        var graph = new DirectedGraph(2, [(0, 1)]);
        var tensor = StructureTensor.Compute(image);
        var tree = ComponentTree.Max(image);
        var matrices = Enumerable.Repeat(SymmetricMatrix.Identity(2), 64).ToArray();
        NullArguments.Check(
            typeof(Image).Assembly,
            image,
            mask,
            image.Geometry,
            image.Geometry.Spacing,
            new MultichannelImage(image),
            new Zero(),
            element,
            Morphology.Flat(element),
            graph,
            new WeightedGraph(graph),
            tensor,
            new[] { tensor },
            new FrangiOptions(),
            new RidgeScale[] { new(1, 1) },
            new PhantomOptions(),
            matrices,
            new MatrixField(image.Geometry, matrices),
            new ShapeFamily(),
            new Scales(1, 1, 2),
            CocircularGraph.Build(tensor),
            Adjacency.Of(new GridStep(1, 0, 0)),
            tree,
            new ShapeSpace(tree, tree.Area(), ShapeExtrema.Minima),
            new ShapeSelection(),
            Network.Of(mask),
            new NetworkBuilder(image.Geometry),
            new Position[1],
            new int[] { 1 },
            new double[] { 1 },
            new Action<int, Image<float>>((_, _) => { }),
            "text"
        );
    }

    private sealed class Zero : IImageFunction<float>
    {
        public float Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> => 0;
    }
}
