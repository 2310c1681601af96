using Filum.Drawing;
using Filum.Operations.Model;
using Filum.Tensors;

namespace Filum.Operations.Catalog;

/// <summary><c>filum tensor</c>.</summary>
internal sealed class TensorOperation(
    string name,
    string summary,
    string example,
    Func<StructureTensor, OperationContext, ImageProduct> make,
    params Parameter[] more
) : Operation($"tensor {name}", summary, example)
{
    public static readonly Parameter<double[]> Sigmas = SigmaList(
        "The scale of the structure tensor, in pixels: about the width of the structures. Of several, the strongest counts.",
        "5"
    );

    public static readonly ValueRange AnisotropyRange = new(0, 1);

    private static readonly Parameter<int> Every = Parameters.Integer(
        "every",
        "The pixels from one ellipse to the next.",
        new(1),
        15
    );
    private static readonly Parameter<int> Zoom = Parameters.Integer(
        "zoom",
        "How many times larger than the image the picture is.",
        new(1, 32),
        1
    );

    public override IReadOnlyList<Parameter> OwnParameters => [Sigmas, .. more];

    public static IReadOnlyList<Operation> All() =>
        [
            new TensorOperation(
                "anisotropy",
                "How clearly the image runs one way: 1 on a straight structure, 0 where no direction prevails.",
                "photo.png --sigma 3 -o anisotropy.tif",
                (tensors, _) => new(tensors.Anisotropy()) { NaturalRange = AnisotropyRange }
            ),
            new TensorOperation(
                "orientation",
                "Which way it runs, in degrees from 0 to 180, counter-clockwise from +x; 0 where it has no direction. For a volume, the channels x, y and z of a unit vector.",
                "photo.png -o degrees.tif",
                (tensors, _) =>
                    tensors.Geometry.Size.IsVolume
                        ? new(tensors.Directions()) { NaturalRange = new(-1, 1) }
                        : new(tensors.Orientation()) { NaturalRange = new(0, 180) }
            ),
            new TensorOperation(
                "trace",
                "How strongly it changes: the local mean of the squared gradient.",
                "photo.png -o trace.tif",
                (tensors, context) => new(TraceOf(tensors, context))
            ),
            new TensorOperation(
                "color",
                "A picture with the orientation as hue (red 0, green 60, blue 120 degrees) and the anisotropy as brightness. In a volume, red, green and blue are x, y and z.",
                "photo.png -o directions.png",
                (tensors, context) => new(DirectionPictures.Colors(tensors, context.Execution.Part(0.5, 1)))
            ),
            new TensorOperation(
                "ellipses",
                "A picture of the tensors as ellipses over the image, long along the structures.",
                "photo.png --every 12 --zoom 2 -o ellipses.png",
                (tensors, context) =>
                    new(
                        Pictures.Ellipses(
                            Background(context.Input),
                            tensors,
                            context.Get(Every),
                            context.Get(Zoom),
                            context.Execution.Part(0.5, 1)
                        )
                    ),
                Every,
                Zoom
            ),
            new FrangiOperation(),
        ];

    public static Parameter<double[]> SigmaList(string help, string standard) =>
        new(
            "sigma",
            ParameterKind.Numbers,
            "X[,X...]",
            help,
            "a number above 0, or up to 16 with commas between them",
            text => Parameters.List<double>(text, Bounds.Positive, 1, 16),
            sigmas => sigmas is [var only] ? only : sigmas
        )
        {
            Default = standard,
            Bounds = Bounds.Positive,
        };

    /// <summary>The planes that a <see cref="StructureTensor"/> keeps.</summary>
    public static int BytesOfTensor(ImageSize size) => size.IsVolume ? 20 : 12;

    public static StructureTensor[] TensorsOf(MultichannelImage image, OperationContext context, Execution execution) =>
        context.Get(Sigmas) is var sigmas
            ? [.. sigmas.Select((sigma, i) => StructureTensor.Compute(image, sigma, execution.Step(i, sigmas.Length)))]
            : [];

    /// <summary>The trace is a square, and so can leave the range of floats where the samples do not.</summary>
    public static Image<float> TraceOf(StructureTensor tensors, OperationContext context)
    {
        var trace = tensors.Trace();
        if (context.Input.SampleType != SampleType.Float32)
            return trace;
        var (greatest, isDirected) = context.Execution.Overall(
            trace.Size,
            own => (Trace: trace.Run(own).Range().Max, Directed: tensors.Anisotropies.Span[own].ContainsAnyExcept(0)),
            (a, b) => (Math.Max(a.Trace, b.Trace), a.Directed || b.Directed)
        );
        return double.IsInfinity(greatest) || (greatest < 1e-30 && isDirected)
            ? throw new UnusableImageException(
                $"its values are so {(greatest > 1 ? "large" : "small")} that the trace does not fit in a float. Scale them first."
            )
            : trace;
    }

    /// <summary>The Gaussian's window, and one step for the gradient.</summary>
    public static double ReachOfTensors(Arguments arguments, double steps) =>
        Math.Ceiling(2 * arguments.Get(Sigmas).Max() * steps) + 1;

    /// <summary>The channel that a picture shows beneath its marks.</summary>
    public static Image Background(MultichannelImage image) => image.IsColor ? image.ToGray() : image.Channels[0];

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count
        * (
            (
                BytesOfTensor(context.Input.Size)
                * (context.Get(Sigmas).Length + (context.Get(Sigmas).Length > 1 ? 1 : 0))
            )
            + (context.Input.Size.IsVolume && Name is "tensor orientation" or "tensor color" ? 11 : 2)
            + (6.0 * Enlargement(context))
        );

    public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
        more.Contains(Every) ? null : Reach.Round(geometry, steps => ReachOfTensors(arguments, steps));

    public override Outcome Run(OperationContext context)
    {
        if (more.Contains(Every))
            context.Require2D();
        context.RequireFinite();
        if (context.Input.Size.Count * Enlargement(context) > ImageSize.MaxCount)
        {
            throw new UsageException(
                $"would make a picture of more than {ImageSize.MaxCount} pixels. Give a smaller one.",
                Zoom
            );
        }
        return new(
            make(StructureTensor.Strongest(TensorsOf(context.Input, context, context.Execution.Part(0, 0.5))), context)
        );
    }

    private static long Enlargement(OperationContext context) =>
        context.Arguments.TryGet(Zoom, out int zoom) ? zoom * zoom : 1;
}
