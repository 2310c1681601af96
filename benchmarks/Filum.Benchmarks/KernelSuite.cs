using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Cocircular;
using Filum.Imaging.Vectors;
using Filum.Paths;
using Filum.Tensors;

namespace Filum.Benchmarks;

/// <summary>
/// How near each vector kernel comes to what one core can do. Its limit is the time of a copy of the bytes that it must
/// move, or of the vector operations in its formula at the rate of a loop that does nothing else.
/// </summary>
internal static class KernelSuite
{
    private static readonly Execution[] Widths =
    [
        new() { MaxThreads = 1 },
        new() { MaxThreads = 1, VectorWidth = VectorWidth.Bits256 },
    ];

    public static void Run(Bench bench)
    {
        if (!bench.Wants("kernels"))
            return;
        var (photo, crop) = (bench.Fundus, bench.FundusCrop);
        var (floats, words, marker) = (crop.AsFloat(), crop.ConvertTo<ushort>(256), photo.ConvertTo<byte>(1, -20));
        double[] maxima = Array.ConvertAll(Widths, RateOf<byte>),
            products = Array.ConvertAll(Widths, RateOf<float>);
        bench.Results.Figure(
            "one core's vector maxima, with one operand from its cache",
            maxima[0] / 1e6,
            "billion bytes a second"
        );
        bench.Results.Figure("its multiply-adds", products[0] / 1e6, "billion bytes a second");

        Moving("dilation, 3×3", photo, 2, execution =>
            FlatMorphology.Dilate(photo, StructuringElement.Square(1), execution)
        );
        Moving("dilation, square of radius 15", photo, 2, execution =>
            FlatMorphology.Dilate(photo, StructuringElement.Square(15), execution)
        );
        Moving("reconstruction, by a scan down and one up", photo, 6, execution =>
            Geodesic.ReconstructByDilation(photo, marker, null, execution)
        );
        Moving("conversion to floats", photo, 5, _ => photo.AsFloat());
        Computing("dilation, disk of radius 15", photo, 30 + 15, sizeof(byte), maxima, execution =>
            FlatMorphology.Dilate(photo, StructuringElement.Disk(15), execution)
        );
        Computing("path opening, uint8, L = 40", crop, 4 * 7 * 39, sizeof(byte), maxima, execution =>
            PathMorphology.Open(crop, 40, null, execution)
        );
        Computing("path opening, uint16, L = 100", crop, 4 * 7 * 99, sizeof(ushort), maxima, execution =>
            PathMorphology.Open(words, 100, null, execution)
        );
        Moving("dilation, parabola of width 16", floats, 16, execution =>
            Morphology.Parabolic(16).Dilate(floats, execution)
        );
        Computing("Gaussian, σ = 4", crop, 2 * 3 * 16, sizeof(float), products, execution =>
            Gaussian.Smooth(floats, 4, execution)
        );
        Computing(
            "Frangi, σ = 4, with its contrast given",
            crop,
            (4 * 3 * 16) + (2 * 2 * 16),
            sizeof(float),
            products,
            execution => Frangi.Filter(floats, new() { Sigmas = [4], Contrast = 1 }, execution)
        );
        Computing("structure tensor, σ = 5", crop, 3 * 2 * 2 * 10, sizeof(double), products, execution =>
            StructureTensor.Compute(crop, 5, execution)
        );

        // On a photograph a block of the graph uses about 40 of the 224 offsets.
        var tensors = StructureTensor.Compute(crop);
        var graph = CocircularGraph.Build(tensors);
        Computing("co-circular graph, binary", crop, 224, sizeof(ushort), maxima, execution =>
            CocircularGraph.Build(tensors, null, execution)
        );
        Computing("co-circular opening on it, 10 steps", crop, 20 * 40 * 2, sizeof(ushort), maxima, execution =>
            graph.Open(words, 10, execution)
        );

        void Computing(string name, Image image, int operations, int bytes, double[] rates, Action<Execution> work) =>
            bench.Results.Kernel(
                name,
                $"{operations} operations a pixel",
                Bench.Spreads([() => work(Widths[0]), () => work(Widths[1])]),
                Array.ConvertAll(rates, rate => image.Size.Count * operations * bytes / rate)
            );

        void Moving(string name, Image image, int bytes, Action<Execution> work)
        {
            byte[] from = new byte[image.Size.Count * bytes / 2],
                to = new byte[from.Length];
            from.AsSpan().Fill(1);
            var times = Bench.Spreads([() => work(Widths[0]), () => work(Widths[1]), () => Copy(from, to)]);
            bench.Results.Kernel(name, $"{bytes} bytes a pixel", times, [times[2].Median, times[2].Median]);
        }
    }

    private static void Copy(byte[] from, byte[] to)
    {
        for (int start = 0; start < from.Length; start += 4096)
            from.AsSpan(start, Math.Min(4096, from.Length - start)).CopyTo(to.AsSpan(start));
    }

    /// <summary>Bytes a millisecond.</summary>
    private static double RateOf<T>(Execution execution)
        where T : unmanaged, System.Numerics.INumber<T>, System.Numerics.IMinMaxValue<T>
    {
        var loop = new Loop<T>();
        return (double)Loop<T>.Bytes * Loop<T>.Rounds / Bench.Time(() => Simd.Run(execution, loop));
    }

    /// <summary>Eight independent chains over a block that stays in the first cache.</summary>
    private sealed unsafe class Loop<T> : IVectorKernel<T>
        where T : unmanaged
    {
        public const int Bytes = 16384,
            Rounds = 20_000;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TV>()
            where TV : struct, IVector<TV, T>
        {
            using var block = new AlignedBuffer<T>(Bytes / sizeof(T));
            TV a = default,
                b = default,
                c = default,
                d = default,
                e = default,
                f = default,
                g = default,
                h = default,
                factor = TV.Load(block.Start);
            for (int round = 0, n = TV.Count; round < Rounds; round++)
            {
                for (T* at = block.Start, end = at + (Bytes / sizeof(T)); at < end; at += 8 * n)
                {
                    a = Step(a, at, factor);
                    b = Step(b, at + n, factor);
                    c = Step(c, at + (2 * n), factor);
                    d = Step(d, at + (3 * n), factor);
                    e = Step(e, at + (4 * n), factor);
                    f = Step(f, at + (5 * n), factor);
                    g = Step(g, at + (6 * n), factor);
                    h = Step(h, at + (7 * n), factor);
                }
            }

            (a ^ b ^ c ^ d ^ e ^ f ^ g ^ h).Store(block.Start);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TV Step<TV>(TV sum, T* at, TV factor)
            where TV : struct, IVector<TV, T> =>
            typeof(T) == typeof(float) ? TV.MultiplyAdd(TV.Load(at), factor, sum) : TV.Max(sum, TV.Load(at));
    }
}
