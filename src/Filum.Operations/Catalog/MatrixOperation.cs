using Filum.Classical;
using Filum.Drawing;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Tensors;
using static System.FormattableString;

namespace Filum.Operations.Catalog;

/// <summary>What the <c>filum matrix</c> commands share: how channels become matrices.</summary>
internal abstract class MatrixOperation(string name, string summary, string example)
    : Operation($"matrix {name}", summary, example)
{
    protected static readonly Parameter<EntryOrder> Order = Parameters.Choice(
        "order",
        "The order of the entries, where the file does not say: upper is xx,xy,xz,yy,yz,zz (FSL, ITK; the default), lower xx,xy,yy,xz,yz,zz (DIPY), and diagonal xx,yy,zz,xy,xz,yz (MRtrix).",
        null,
        EntryOrder.Upper,
        EntryOrder.Lower,
        EntryOrder.Diagonal
    );

    public override InputKind Input => InputKind.Matrices;

    public static IReadOnlyList<Operation> All() =>
        [
            new Filter("dilate", "Take the supremum of the matrices around each pixel.", MatrixMorphology.Dilate),
            new Filter("erode", "Take their infimum.", MatrixMorphology.Erode),
            new Filter(
                "open",
                "Erode and then dilate, which removes small spots of large matrices.",
                MatrixMorphology.Open
            ),
            new Filter(
                "close",
                "Dilate and then erode, which fills small spots of small matrices.",
                MatrixMorphology.Close
            ),
            new Filter("gradient", "The dilation less the erosion.", MatrixMorphology.Gradient),
            new Ellipses(),
        ];

    /// <summary>The field, and how the input holds it.</summary>
    protected static (MatrixField Field, MatrixLayout Layout) Read(OperationContext context)
    {
        var image = context.Input;
        context.RequireFinite();
        if (image.IsColor && context.Source?.Format != "NumPy")
            throw new UnusableImageException("it is a color picture, and not a field of matrices.");
        var layout = (
            image.Matrices is null || context.Arguments.IsGiven(Order)
                ? MatrixLayout.For(image.Channels.Count, context.Arguments.GetOrChoose(Order, () => EntryOrder.Upper))
                : null
        )
            ?? image.Matrices
            ?? throw new UnusableImageException(
                $"it has {image.Channels.Count} {(image.Channels.Count == 1 ? "channel" : "channels")}, but a 2x2 matrix takes 3 or 4, and a 3x3 matrix 6 or 9, or 7 with a mask."
            );
        if (image.Matrices is { } stated && !stated.Entries.SequenceEqual(layout.Entries))
            context.Note($"The file says that its channels are {stated}. They were read as {layout}, as --order asks.");
        try
        {
            var field = MatrixField.Of(image, layout);
            if (image.Matrices is null && !context.Arguments.IsGiven(Order))
            {
                context.Note(
                    $"The file does not say what its channels are, so they were read as {layout}.{Doubt(image, field, layout)}"
                );
            }
            return (field, layout);
        }
        catch (ArgumentException exception) when (exception.ParamName == nameof(image))
        {
            throw new UnusableImageException(Sentence.Continue(exception));
        }
    }

    /// <summary>Tensors that were read in the wrong order are seldom positive definite.</summary>
    private static string Doubt(MultichannelImage image, MatrixField field, MatrixLayout layout)
    {
        if (layout.Order == EntryOrder.Full)
            return "";
        int bad = field.CountNotPositiveDefinite();
        var (order, fewest) = new[] { EntryOrder.Lower, EntryOrder.Diagonal }
            .Select(other =>
                (
                    other,
                    Count: bad == 0
                        ? 0
                        : MatrixField.Of(image, layout with { Order = other }).CountNotPositiveDefinite()
                )
            )
            .MinBy(pair => pair.Count);
        return fewest < bad
            ? $" That looks wrong: {bad - fewest} more of the matrices are positive definite with --order {order.ToString().ToLowerInvariant()}."
            : " See --order.";
    }

    private sealed class Filter(
        string name,
        string summary,
        Func<MatrixField, StructuringElement, MatrixMethod, Execution, MatrixField> apply
    ) : MatrixOperation(name, summary, "tensors.nii --method ellipsoid --floor 1e-5 -o result.nii")
    {
        private static readonly Parameter<MatrixMethod> Method = Parameters.Choice<MatrixMethod>(
            "method",
            "What stands in for the supremum: the bound of least trace in the cone order, or that of least determinant in Loewner's, which needs positive definite matrices.",
            MatrixMethod.Ball
        );

        private static readonly Parameter<Shape> ShapeOption = MorphParameters.ShapeAmong(
            Shape.Disk,
            Shape.Square,
            Shape.Diamond,
            Shape.Hexagon
        );
        private static readonly Parameter<double> Radius = Parameters.Number(
            "radius",
            "The shape's size, in pixels along x. Time grows with the pixels that it covers.",
            new(0, 20),
            1
        );
        private static readonly Parameter<double> Floor = Parameters.Number(
            "floor",
            "First raise every eigenvalue to at least this.",
            Bounds.Positive
        );

        public override IReadOnlyList<Parameter> OwnParameters => [Method, ShapeOption, Radius, Floor, Order];

        public override void Check(Arguments arguments)
        {
            if (!double.IsInteger(arguments.Get(Radius)) && arguments.Get(ShapeOption) != Shape.Disk)
                throw new UsageException("must be a whole number, except for a disk.", Radius);
            if (arguments.TryGet(Floor, out double floor) && floor > float.MaxValue)
                throw new UsageException(Invariant($"can be at most {float.MaxValue:G2}, the greatest float."), Floor);
        }

        public override double WorkingBytes(OperationContext context) =>
            context.Input.Size.Count * ((56.0 * 4) + (4 * context.Input.Channels.Count));

        public override IReadOnlyList<Fact> Facts =>
            [
                new("components", FactKind.Text, "How the input holds its matrices."),
                new(
                    "not_positive_definite",
                    FactKind.Count,
                    "The matrices of the input that are not positive definite."
                ),
            ];

        public override Outcome Run(OperationContext context)
        {
            var element = MorphParameters
                .FamilyOf(context, ShapeOption, context.Get(Radius))
                .Element(context.Get(Radius));
            var (read, layout) = Read(context);
            int indefinite = read.CountNotPositiveDefinite();
            string count = $"{indefinite} of the {read.Geometry.Size.Count} tensors are not positive definite";
            bool floored = context.Arguments.TryGet(Floor, out double floor);
            var (field, raised) = floored ? (read.Floored(floor), read.CountBelow(floor)) : (read, 0);
            if (
                context.Get(Method) == MatrixMethod.Ellipsoid
                && (floored ? field.CountNotPositiveDefinite() : indefinite) > 0
            )
            {
                double typical = read.TypicalNorm();
                string way = Invariant(
                    $"such as --floor {Math.Pow(10, Math.Round(Math.Log10(typical > 0 ? typical : 1)) - 2):G1}, or use --method ball."
                );
                throw new UnusableImageException(
                    floored
                        ? $"--floor is too small beside its other eigenvalues. Give a greater one, {way}"
                        : $"{count}, which --method ellipsoid needs. Give a floor for their eigenvalues, {way}"
                );
            }

            if (raised > 0)
            {
                context.Note(
                    Invariant($"{count}, and {raised} have an eigenvalue below {floor:G6}, which was raised to that.")
                );
            }
            var result = apply(field, element, context.Get(Method), context.Execution)
                .ToImage(
                    context.Input.Matrices is null || layout.Order == EntryOrder.Full ? layout.Order : EntryOrder.Upper
                );
            if (!result.Channels.All(channel => FormatFit.Fits(channel.Range(), SampleType.Float32)))
            {
                throw new UnusableImageException(
                    "its values are so large that the result does not fit in a float. Scale them first."
                );
            }
            if (
                context.Get(Method) == MatrixMethod.Ellipsoid
                && Name != "matrix gradient"
                && MatrixField.Of(result).CountNotPositiveDefinite() is > 0 and int lost
            )
            {
                context.Note(
                    $"Rounded to float32, {lost} of the results are no longer positive definite. A greater --floor prevents that."
                );
            }
            return new(new ImageProduct(result) { IsMatrixResult = true })
            {
                Facts = { ["components"] = layout.ToString(), ["not_positive_definite"] = indefinite },
            };
        }
    }

    private sealed class Ellipses()
        : MatrixOperation(
            "ellipses",
            "A picture of one slice's matrices as ellipses, long along their greatest eigenvalue.",
            "tensors.nii --slice 1 -o ellipses.png"
        )
    {
        private const int MostAcross = 64;

        private static readonly Parameter<int> Slice = Parameters.Integer(
            "slice",
            "The slice to draw, from 0; by default the middle one.",
            new(0)
        );
        private static readonly Parameter<int> Every = Parameters.Integer(
            "every",
            $"The pixels from one ellipse to the next; by default enough for at most {MostAcross} ellipses across.",
            new(1)
        );
        private static readonly Parameter<int> Cell = Parameters.Integer(
            "cell",
            "The room for each ellipse, in pixels of the picture.",
            new(4, 256),
            24
        );
        private static readonly Parameter<double> Full = Parameters.Number(
            "full",
            "The eigenvalue that fills a cell; by default the slice's greatest. Give the same one to compare pictures.",
            Bounds.Positive
        );

        public override string Details =>
            "The half axes are the roots of the eigenvalues within the slice. The hue is the long axis's orientation, and a round ellipse is gray.";

        public override IReadOnlyList<Parameter> OwnParameters => [Slice, Every, Cell, Full, Order];

        public override double WorkingBytes(OperationContext context) =>
            (context.Input.Size.Count * 56.0) + (3 * Pixels(context));

        public override IReadOnlyList<Fact> Facts =>
            [new("components", FactKind.Text, "How the input holds its matrices.")];

        public override Outcome Run(OperationContext context)
        {
            var size = context.Input.Size;
            if (context.Arguments.GetOrChoose(Slice, () => size.Depth / 2) >= size.Depth)
                throw new UsageException($"must be from 0 to {size.Depth - 1} for a {size} field.", Slice);
            if (Pixels(context) > ImageSize.MaxCount)
            {
                throw new UsageException(
                    "would make too large a picture. Give a greater one, or a smaller --cell.",
                    Every
                );
            }
            var (field, layout) = Read(context);
            var (picture, full) = MatrixPictures.Ellipses(
                field,
                context.Get(Slice),
                context.Get(Cell),
                context.Get(Every),
                context.Arguments.TryGet(Full, out double given) ? given : null
            );
            context.Arguments.GetOrChoose(Full, () => full);
            context.Note(
                Invariant($"This is slice {context.Get(Slice)}, and an eigenvalue of {full:G4} fills a cell.")
            );
            if (field.CountBelow(-1e-6 * field.TypicalNorm()) is > 0 and int negative)
                context.Note($"{negative} of the field's matrices have a negative eigenvalue, which is drawn as 0.");
            return new(new ImageProduct(picture)) { Facts = { ["components"] = layout.ToString() } };
        }

        private static double Pixels(OperationContext context)
        {
            var size = context.Input.Size;
            double every = context.Arguments.GetOrChoose(Every, () =>
                ((Math.Max(size.Width, size.Height) - 1) / MostAcross) + 1
            );
            return Math.Ceiling(size.Width / every)
                * Math.Ceiling(size.Height / every)
                * context.Get(Cell)
                * context.Get(Cell);
        }
    }
}
