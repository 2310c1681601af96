using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The large arrays of a <see cref="MaskGrid"/>. One thread uses them for grid after grid, since touching fresh memory
/// can cost more than the work on it.
/// </summary>
internal sealed class GridBuffers
{
    public Reused<ulong> Mask { get; } = new();

    public Reused<ulong> Remaining { get; } = new();

    public Reused<int> Ranks { get; } = new();

    public Reused<int> Pixels { get; } = new();

    public Reused<int> ByLevel { get; } = new();

    public Reused<float> Depths { get; } = new();

    public Reused<byte> Cells { get; } = new();

    /// <summary>An array that is replaced only when it is too short.</summary>
    internal sealed class Reused<T>
        where T : unmanaged
    {
        /// <summary>A second array is longer than asked for by one part in so many, so that few more follow.</summary>
        private const int Spare = 8;

        private T[] array = [];

        /// <summary>An array of at least some length, which is not cleared.</summary>
        public T[] Take(int length)
        {
            if (array.Length >= length)
                return array;
            long spare = array.Length == 0 ? 0 : length / Spare;
            array = [];
            array = LargeMemory.UninitializedArray<T>((int)Math.Min(Array.MaxLength, length + spare));
            return array;
        }
    }
}
