using Filum.Classical;
using Filum.Cocircular;
using Filum.Graphs;
using Filum.Segmentation;
using Filum.Tensors;
using Filum.Trees;

namespace Filum.Cli.Tests;

/// <summary>
/// The public API on images as files give them, from an assembly that sees none of the library's internals.
/// </summary>
public class AnyTypeTests
{
    private static readonly Image<byte> Typed = Phantom.Create(PhantomKind.Vessels, new() { Size = new(90, 70) }).Image;
    private static readonly Image Any = Typed;

    [Fact]
    public void An_untyped_image_gives_what_the_typed_one_does()
    {
        var (disk, graph) = (
            StructuringElement.Disk(2),
            CocircularGraph.Build(StructureTensor.Compute(Any, 2), new() { Radius = 2 })
        );
        Laws.Equal(FlatMorphology.Dilate(Typed, disk), FlatMorphology.Dilate(Any, disk));
        Laws.Equal(FlatMorphology.Erode(Typed, disk), FlatMorphology.Erode(Any, disk));
        Laws.Equal(FlatMorphology.Open(Typed, disk), FlatMorphology.Open(Any, disk));
        Laws.Equal(FlatMorphology.Close(Typed, disk), FlatMorphology.Close(Any, disk));
        Laws.Equal(graph.Dilate(Typed, 2), graph.Dilate(Any, 2));
        Laws.Equal(graph.Erode(Typed, 2), graph.Erode(Any, 2));
        Laws.Equal(graph.Open(Typed, 2), graph.Open(Any, 2));
        Laws.Equal(graph.Close(Typed, 2), graph.Close(Any, 2));
        foreach (
            var (typed, any) in new[]
            {
                (ComponentTree.Max(Typed), ComponentTree.Max(Any)),
                (ComponentTree.Min(Typed), ComponentTree.Min(Any)),
                (ComponentTree.Shapes(Typed), ComponentTree.Shapes(Any)),
            }
        )
        {
            Laws.Equal(typed.Filter(typed.Area(), min: 30), any.Filter(any.Area(), min: 30));
        }
    }

    [Fact]
    public void A_preset_takes_its_channel_of_a_color_image()
    {
        var color = MultichannelImage.Color(ImageArithmetic.Invert(Any), Any, Any);
        Laws.Equal(RetinaPaper.Segment(Any, FieldOfView.Find(color)).Mask, RetinaPaper.Segment(color).Mask);
        Laws.Equal(Cracks.Segment(color.ToGray()).Response, Cracks.Segment(color).Response);
        Laws.Equal(Fibers.Segment(color.ToGray()).Response, Fibers.Segment(color).Response);
        Laws.Equal(Angiogram.Segment(color.ToGray()).Response, Angiogram.Segment(color).Response);
    }

    [Fact]
    public void An_attribute_is_painted_as_floats()
    {
        var tree = ComponentTree.Max(Any);
        Laws.Equal(Typed.AsFloat(), tree.Paint(tree.Level()));
        Laws.Equal(Typed, tree.Paint(ComponentTree.Max(Typed).Levels));
    }

    [Fact]
    public void A_tree_of_a_graph_keeps_the_chosen_nodes()
    {
        var tree = GraphTree.Max<int>(new DirectedGraph(4, [(0, 1), (1, 2), (2, 3)]), [9, 1, 5, 5]);
        Assert.Equal([1, 1, 5, 5], tree.Filter(tree.Within(tree.Area(), min: 2)));
    }

    [Fact]
    public void Limits_out_of_order_are_refused() =>
        Assert.Throws<ArgumentException>(() => Thresholds.Between(Any, 200, 10));
}
