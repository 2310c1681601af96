using System.Numerics;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>Replaces indexes with their colors.</summary>
internal static class Palette
{
    /// <summary>
    /// The colors of an image of indexes: one channel if all that are used are gray, and 8 bits if all fit them.
    /// </summary>
    /// <param name="file">The file, for its limits.</param>
    /// <param name="indexes">The indexes, all within their table.</param>
    /// <param name="tables">For each slice: all the reds, all the greens, then all the blues.</param>
    public static MultichannelImage Apply(InputFile file, Image indexes, IReadOnlyList<ushort[]> tables)
    {
        bool isGray = IsGray(indexes, tables);
        var image = new ImageBuilder(file, indexes.Geometry, isGray ? 1 : 3, StoredType.Of(TypeOf(tables))).Build(
            isColor: !isGray
        );
        LookUp(indexes, tables, image.Channels, file.Execution with { Progress = null });
        return image;
    }

    public static SampleType TypeOf(IReadOnlyList<ushort[]> tables) =>
        tables.All(table => table.All(value => value <= byte.MaxValue)) ? SampleType.UInt8 : SampleType.UInt16;

    /// <summary>Whether a table has only grays.</summary>
    public static bool IsGray(ushort[] table) =>
        table.AsSpan(table.Length / 3).SequenceEqual(table.AsSpan(0, table.Length / 3 * 2));

    /// <summary>Whether all the colors that are used are gray.</summary>
    public static bool IsGray(Image indexes, IReadOnlyList<ushort[]> tables) =>
        Enumerable
            .Range(0, indexes.Depth)
            .All(z =>
                indexes is Image<byte> bytes
                    ? IsGray<byte>(bytes.Slice(z).Samples, tables[z])
                    : IsGray<ushort>(((Image<ushort>)indexes).Slice(z).Samples, tables[z])
            );

    /// <summary>Fills one channel with the reds, or three with the colors.</summary>
    public static void LookUp(
        Image indexes,
        IReadOnlyList<ushort[]> tables,
        IReadOnlyList<Image> channels,
        Execution execution
    ) => ParallelLoop.Rows(indexes.Height * indexes.Depth, indexes.Width, execution, row =>
        {
            var (z, y) = Math.DivRem(row, indexes.Height);
            for (int channel = 0; channel < channels.Count; channel++)
            {
                var table = tables[z].AsSpan(channel * (tables[z].Length / 3));
                if (indexes is Image<byte> bytes)
                    LookUp<byte>(bytes.Row(y, z), table, channels[channel], y, z);
                else
                    LookUp<ushort>(((Image<ushort>)indexes).Row(y, z), table, channels[channel], y, z);
            }
        });

    private static void LookUp<T>(ReadOnlySpan<T> indexes, ReadOnlySpan<ushort> table, Image target, int y, int z)
        where T : unmanaged, INumber<T>
    {
        if (target is Image<byte> bytes)
            LookUp(indexes, table, bytes.Row(y, z));
        else
            LookUp(indexes, table, ((Image<ushort>)target).Row(y, z));
    }

    private static bool IsGray<T>(ReadOnlySpan<T> indexes, ushort[] table)
        where T : unmanaged, INumber<T>
    {
        int colors = table.Length / 3;
        foreach (T value in indexes)
        {
            int index = int.CreateTruncating(value);
            if (table[index] != table[colors + index] || table[index] != table[(2 * colors) + index])
                return false;
        }

        return true;
    }

    private static void LookUp<T, TOut>(ReadOnlySpan<T> indexes, ReadOnlySpan<ushort> table, Span<TOut> target)
        where T : unmanaged, INumber<T>
        where TOut : unmanaged, INumber<TOut>
    {
        for (int i = 0; i < indexes.Length; i++)
            target[i] = TOut.CreateTruncating(table[int.CreateTruncating(indexes[i])]);
    }
}
