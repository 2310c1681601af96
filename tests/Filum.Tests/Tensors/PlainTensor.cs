namespace Filum.Tests.Tensors;

/// <summary>The structure tensor of one pixel straight from its definition, with y pointing down.</summary>
internal readonly record struct PlainTensor(double XX, double YY, double XY)
{
    public double Trace => XX + YY;

    public double Anisotropy => Trace == 0 ? 0 : double.Hypot(XX - YY, 2 * XY) / Trace;

    /// <summary>The unit eigenvector of the smaller eigenvalue, from whichever row of T − λI is the longer.</summary>
    public (double X, double Y) Direction
    {
        get
        {
            double smaller = (Trace - double.Hypot(XX - YY, 2 * XY)) / 2;
            var (x, y) = XX > YY ? (XY, smaller - XX) : (smaller - YY, XY);
            return (x / double.Hypot(x, y), y / double.Hypot(x, y));
        }
    }

    public static PlainTensor[] Field(Image image, double sigma)
    {
        double[] f = image.Values();
        int width = image.Width,
            height = image.Height;
        double aspect = image.Spacing.Y / image.Spacing.X;
        int reachX = (int)Math.Ceiling(2 * sigma),
            reachY = (int)Math.Ceiling(2 * sigma / aspect);
        var field = new PlainTensor[f.Length];
        for (int i = 0; i < f.Length; i++)
        {
            var (x, y, _) = image.Size.PositionOf(i);
            double xx = 0,
                yy = 0,
                xy = 0,
                total = 0;
            for (int v = Math.Max(0, y - reachY); v <= Math.Min(height - 1, y + reachY); v++)
            {
                for (int u = Math.Max(0, x - reachX); u <= Math.Min(width - 1, x + reachX); u++)
                {
                    double weight = Math.Exp(
                        -(Math.Pow(u - x, 2) + Math.Pow((v - y) * aspect, 2)) / (2 * sigma * sigma)
                    );
                    double gx = Slope(k => f[(v * width) + k], u, width),
                        gy = Slope(k => f[(k * width) + u], v, height) / aspect;
                    (xx, yy, xy, total) = (
                        xx + (weight * gx * gx),
                        yy + (weight * gy * gy),
                        xy + (weight * gx * gy),
                        total + weight
                    );
                }
            }

            field[i] = new(xx / total, yy / total, xy / total);
        }

        return field;
    }

    private static double Slope(Func<int, double> line, int at, int length)
    {
        int before = Math.Max(at - 1, 0),
            after = Math.Min(at + 1, length - 1);
        return after == before ? 0 : (line(after) - line(before)) / (after - before);
    }
}
