using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>What a tile gives alone.</summary>
/// <param name="Settled">The pieces that it has judged and kept.</param>
/// <param name="Crossing">The samples of the pieces that reach a seam, which are judged once they are joined.</param>
/// <param name="Peaks">Those of its score.</param>
internal sealed record FoundTile(RunMask Settled, Candidates Crossing, Peak[] Peaks) : IShelved
{
    public long Bytes =>
        ((long)(Settled.Runs.Length + Crossing.Mask.Runs.Length) * Unsafe.SizeOf<MaskRun>())
        + ((long)Crossing.Evidence.Length * sizeof(float))
        + ((long)Peaks.Length * Unsafe.SizeOf<Peak>());

    public static Storage<FoundTile> StorageFor(Geometry geometry) =>
        new(Write, reader =>
            new(
                new(geometry, reader.ReadArray<MaskRun>()),
                new(new(geometry, reader.ReadArray<MaskRun>()), reader.ReadArray<float>()),
                reader.ReadArray<Peak>()
            )
        );

    private static void Write(FoundTile tile, BinaryWriter writer)
    {
        writer.WriteArray(tile.Settled.Runs);
        writer.WriteArray(tile.Crossing.Mask.Runs);
        writer.WriteArray(tile.Crossing.Evidence);
        writer.WriteArray(tile.Peaks);
    }
}

/// <summary>The score of a tile, as patches, of which a later one covers an earlier.</summary>
internal sealed record TileScore(List<Patch<float>> Patches) : IShelved
{
    public static Storage<TileScore> Storage { get; } = new(Write, Read);

    public long Bytes => Patches.Sum(patch => patch.Bytes);

    private static void Write(TileScore score, BinaryWriter writer)
    {
        writer.Write(score.Patches.Count);
        foreach (var patch in score.Patches)
            Patch<float>.Storage.Write(patch, writer);
    }

    private static TileScore Read(BinaryReader reader) =>
        new([.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => Patch<float>.Storage.Read(reader))]);
}
