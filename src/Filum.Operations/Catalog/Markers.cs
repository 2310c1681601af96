using System.Numerics;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>Where a reconstruction starts: a marker image, or points.</summary>
internal static class Markers
{
    public static readonly Parameter<int[][]> At = new(
        "at",
        ParameterKind.Positions,
        "\"X,Y[,Z] ...\"",
        "In place of a marker: points that start at their own values, while all else starts at the least, or by erosion the greatest.",
        "positions with spaces between them, such as \"120,80 40,30\"",
        Positions<int>
    );

    /// <summary>Positions with spaces between them.</summary>
    public static T[][] Positions<T>(string text)
        where T : INumber<T> =>
        [
            .. Parameters
                .NotEmpty(text)
                .Split([' ', ';'], StringSplitOptions.RemoveEmptyEntries)
                .DefaultIfEmpty("")
                .Select(point => Parameters.List<T>(point, new(0), 2, 3)),
        ];

    public static void Check(Arguments arguments, InputParameter marker)
    {
        if (arguments.IsGiven(marker) == arguments.IsGiven(At))
            throw new UsageException("or --at must say where to start. Give one of them.", marker);
    }

    /// <summary>The points that a parameter gave, which must be in the image.</summary>
    public static (int X, int Y, int Z)[] PointsOf(
        OperationContext context,
        Parameter parameter,
        params int[][] points
    ) => Array.ConvertAll(points, at => context.Input.Size.IsVolume && at.Length < 3
                ? throw new UsageException($"needs three numbers, X,Y,Z, for a {context.Input.Size} volume.", parameter)
            : context.Input.Size.Contains(at[0], at[1], at.ElementAtOrDefault(2))
                ? (at[0], at[1], at.ElementAtOrDefault(2))
            : throw new UsageException(
                $"{string.Join(',', at)} is outside the {context.Input.Size} image. Positions count from 0.",
                parameter
            ));

    /// <summary>The marker of <c>--at</c>.</summary>
    public static Image Of(Image image, OperationContext context) =>
        image.Apply(new Marker(PointsOf(context, At, context.Get(At)), Growth.IsDilation(context)));

    private sealed class Marker((int X, int Y, int Z)[] points, bool dilate) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var start = new Image<T>(image.Geometry);
            start.Samples.Fill(T.CreateTruncating(dilate ? image.Range().Min : image.Range().Max));
            foreach (var (x, y, z) in points)
                start[x, y, z] = image[x, y, z];
            return start;
        }
    }
}
