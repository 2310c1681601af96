using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Filum.Imaging.Vectors;

/// <summary>Turns rows into columns.</summary>
internal static unsafe class Transposition
{
    /// <summary>Sets target[column, row] to source[row, column].</summary>
    public static void Copy<T>(T* source, nint sourceStride, T* target, nint targetStride, int rows, int columns)
        where T : unmanaged, INumber<T> =>
        Move(source, sourceStride, target, targetStride, rows, columns, raise: false);

    /// <summary>Raises target[column, row] to source[row, column].</summary>
    public static void Max<T>(T* source, nint sourceStride, T* target, nint targetStride, int rows, int columns)
        where T : unmanaged, INumber<T> => Move(source, sourceStride, target, targetStride, rows, columns, raise: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move<T>(
        T* source,
        nint sourceStride,
        T* target,
        nint targetStride,
        int rows,
        int columns,
        bool raise
    )
        where T : unmanaged, INumber<T>
    {
        int side = Vector128<T>.Count;
        bool zips = Sse2.IsSupported || AdvSimd.Arm64.IsSupported;
        int wholeRows = zips ? rows / side * side : 0;
        int wholeColumns = columns / side * side;
        Vector128<T>* square = stackalloc Vector128<T>[32];

        // Four squares down make whole cache lines of the target.
        for (int top = 0; top < wholeRows; top += 4 * side)
        {
            for (int column = 0; column < wholeColumns; column += side)
            {
                for (int row = top; row < Math.Min(top + (4 * side), wholeRows); row += side)
                {
                    Square(
                        source + (row * sourceStride) + column,
                        sourceStride,
                        target + (column * targetStride) + row,
                        targetStride,
                        square,
                        raise
                    );
                }
            }
        }

        for (int row = 0; row < rows; row++)
        {
            for (int column = row < wholeRows ? wholeColumns : 0; column < columns; column++)
            {
                target[(column * targetStride) + row] = raise
                    ? T.Max(target[(column * targetStride) + row], source[(row * sourceStride) + column])
                    : source[(row * sourceStride) + column];
            }
        }
    }

    /// <summary>Zipping the upper half of n rows with the lower half, log₂ n times, transposes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Square<T>(
        T* source,
        nint sourceStride,
        T* target,
        nint targetStride,
        Vector128<T>* square,
        bool raise
    )
        where T : unmanaged
    {
        int side = Vector128<T>.Count;
        int half = side / 2;
        Vector128<T>* from = square;
        Vector128<T>* to = square + side;
        for (nint i = 0; i < half; i++)
        {
            Zip(
                Vector128.Load(source + (i * sourceStride)),
                Vector128.Load(source + ((i + half) * sourceStride)),
                out from[2 * i],
                out from[(2 * i) + 1]
            );
        }
        for (int done = 4; done < side; done *= 2)
        {
            for (nint i = 0; i < half; i++)
                Zip(from[i], from[i + half], out to[2 * i], out to[(2 * i) + 1]);
            var swapped = from;
            from = to;
            to = swapped;
        }

        for (nint i = 0; i < half; i++, target += 2 * targetStride)
        {
            Zip(from[i], from[i + half], out var even, out var odd);
            (raise ? Vector128.MaxNative(even, Vector128.Load(target)) : even).Store(target);
            (raise ? Vector128.MaxNative(odd, Vector128.Load(target + targetStride)) : odd).Store(
                target + targetStride
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Zip<T>(Vector128<T> a, Vector128<T> b, out Vector128<T> low, out Vector128<T> high)
        where T : unmanaged
    {
        if (sizeof(T) == 1)
        {
            low = (
                Sse2.IsSupported ? Sse2.UnpackLow(a.AsByte(), b.AsByte()) : AdvSimd.Arm64.ZipLow(a.AsByte(), b.AsByte())
            ).As<byte, T>();
            high = (
                Sse2.IsSupported
                    ? Sse2.UnpackHigh(a.AsByte(), b.AsByte())
                    : AdvSimd.Arm64.ZipHigh(a.AsByte(), b.AsByte())
            ).As<byte, T>();
        }
        else if (sizeof(T) == 2)
        {
            low = (
                Sse2.IsSupported
                    ? Sse2.UnpackLow(a.AsUInt16(), b.AsUInt16())
                    : AdvSimd.Arm64.ZipLow(a.AsUInt16(), b.AsUInt16())
            ).As<ushort, T>();
            high = (
                Sse2.IsSupported
                    ? Sse2.UnpackHigh(a.AsUInt16(), b.AsUInt16())
                    : AdvSimd.Arm64.ZipHigh(a.AsUInt16(), b.AsUInt16())
            ).As<ushort, T>();
        }
        else
        {
            low = (
                Sse2.IsSupported
                    ? Sse2.UnpackLow(a.AsUInt32(), b.AsUInt32())
                    : AdvSimd.Arm64.ZipLow(a.AsUInt32(), b.AsUInt32())
            ).As<uint, T>();
            high = (
                Sse2.IsSupported
                    ? Sse2.UnpackHigh(a.AsUInt32(), b.AsUInt32())
                    : AdvSimd.Arm64.ZipHigh(a.AsUInt32(), b.AsUInt32())
            ).As<uint, T>();
        }
    }
}
