using Filum.Adaptive;
using OpenCvSharp;

namespace Filum.Benchmarks;

/// <summary>OpenCV as a peer, in this process. Its results go into matrices that it keeps between runs.</summary>
internal static class OpenCv
{
    /// <summary>Whether its native library loads here.</summary>
    public static bool IsAvailable { get; } = TryLoad();

    public static PeerRun? Dilate(Image<byte> image, int radius, bool disk, Image ours)
    {
        if (!IsAvailable)
            return null;
        using Mat source = ToMat(image),
            element = Element(radius, disk),
            target = new();
        return new(
            "OpenCV",
            Bench.Time(() => Cv2.Dilate(source, target, element)),
            Bench.Agreement(ours, ToImage(target))
        );
    }

    /// <summary>
    /// The levelings of a decomposition by the plain iteration, on doubled values in 16 bits. The last one is compared.
    /// </summary>
    public static PeerRun? Decompose(Image<byte> image, Scales scales, Image ours)
    {
        if (!IsAvailable)
            return null;
        using Mat source = ToMat(image),
            f = new(),
            g = new(),
            alpha = new(),
            beta = new(),
            cross = Element(1, disk: true);
        double time = Bench.Time(() =>
        {
            using Mat openFirst = source.Clone(),
                closeFirst = source.Clone();
            source.ConvertTo(f, MatType.CV_16U, 2);
            for (int n = 1; n <= scales.Largest; n++)
            {
                using var disk = Element(n, disk: true);
                Cv2.MorphologyEx(openFirst, openFirst, MorphTypes.Open, disk);
                Cv2.MorphologyEx(openFirst, openFirst, MorphTypes.Close, disk);
                Cv2.MorphologyEx(closeFirst, closeFirst, MorphTypes.Close, disk);
                Cv2.MorphologyEx(closeFirst, closeFirst, MorphTypes.Open, disk);
                if (scales.Sizes.Contains(n))
                    Level(openFirst, closeFirst);
            }
        });
        return new("OpenCV", time, Bench.Agreement(ours, ToImage(g).ConvertTo<float>(0.5)));

        void Level(Mat openFirst, Mat closeFirst)
        {
            Cv2.Add(openFirst, closeFirst, g, dtype: MatType.CV_16U);
            for (bool changed = true; changed; alpha.CopyTo(g))
            {
                Cv2.MorphologyEx(g, alpha, MorphTypes.Open, cross);
                Cv2.Dilate(alpha, alpha, cross);
                Cv2.Max(alpha, g, alpha);
                Cv2.MorphologyEx(g, beta, MorphTypes.Close, cross);
                Cv2.Erode(beta, beta, cross);
                Cv2.Min(beta, g, beta);
                Cv2.Min(alpha, f, alpha);
                Cv2.Max(alpha, beta, alpha);
                changed = Cv2.Norm(alpha, g, NormTypes.INF) > 0;
            }
        }
    }

    private static Mat Element(int radius, bool disk)
    {
        int side = (2 * radius) + 1;
        byte[] set =
        [
            .. Enumerable
                .Range(0, side * side)
                .Select(i =>
                    (byte)(
                        !disk || Math.Pow((i % side) - radius, 2) + Math.Pow((i / side) - radius, 2) <= radius * radius
                            ? 1
                            : 0
                    )
                ),
        ];
        return ToMat(new(set, side, side));
    }

    private static Mat ToMat(Image<byte> image)
    {
        var mat = new Mat(image.Height, image.Width, MatType.CV_8U);
        image.Samples.CopyTo(mat.AsSpan<byte>());
        return mat;
    }

    private static Image ToImage(Mat mat) =>
        mat.Type() == MatType.CV_8U
            ? new Image<byte>(mat.AsSpan<byte>().ToArray(), mat.Width, mat.Height)
            : new Image<ushort>(mat.AsSpan<ushort>().ToArray(), mat.Width, mat.Height);

    private static bool TryLoad()
    {
        try
        {
            return Cv2.GetNumThreads() > 0;
        }
        catch (Exception exception)
            when (exception is TypeInitializationException or DllNotFoundException or OpenCvSharpException)
        {
            Console.Error.WriteLine("OpenCV is left out. It needs Linux on x64, GTK 3, and -p:OpenCv=true.");
            return false;
        }
    }
}
