using Filum.Imaging;
namespace Filum.Segmentation;
internal static class Throwaway
{
    public static TiledSegmentation Survey(this MethodPair m, TiledRequest r, Execution e) => new S(r, (i, o) => m.Segment(i.Channels[0], o, e), false);
    public static TiledSegmentation Survey(this FundusMethod m, TiledRequest r, Execution e) => new S(r, (i, o) => m.Segment(i, o, e), true);
    extension(Gaps)
    {
        public static TiledBridges Bridge(ImageSource mask, ImageSource? guide, ImageSource? view, double? gap, TileRoom room, Execution e)
        {
            var r = Gaps.Bridge(mask.ReadAll(e), new BridgeOptions { Guide = guide?.ReadAll(e), FieldOfView = view?.ReadAll(e), MaxGap = gap }, e);
            return new(ImageSource.Of(r.Mask), ImageSource.Of(r.Bridges), r.Bridges.Samples.Count(byte.MaxValue), r.Joins, r.Extensions);
        }
    }
    sealed class S(TiledRequest r, Func<MultichannelImage, SegmentationOptions, SegmentationResult> run, bool colors) : TiledSegmentation
    {
        SegmentationResult R => field ??= run(colors && r.Colors is {} c ? new MultichannelImage(c.Select(x => x.ReadAll(default)), true) : r.Image.ReadAll(default), r.Options with { FieldOfView = r.View?.ReadAll(default) });
        public override Tiling Tiles => new(r.Image.Size, r.Image.Size.IsVolume ? new(64, 64, 64) : new(512, 512));
        public override (ImageSource Mask, ImageSource? Response) Draft => (ImageSource.Of(R.Mask), ImageSource.Of(R.Response));
        public override void Find(IReadOnlyList<int> tiles, Execution e) { foreach (int t in tiles) r.Room.Finished?.Write($"tile-{t}", [1]); }
        public override TiledResult Join(Execution e) => new() { Mask = ImageSource.Of(R.Mask), Response = r.WantsResponse ? ImageSource.Of(R.Response) : null, FieldOfView = R.FieldOfView is {} v ? ImageSource.Of(v) : null, MaskSamples = R.Mask.Samples.Count(byte.MaxValue), Widths = R.Widths, Polarity = R.Polarity, Threshold = R.Threshold, Changes = b => b.Left == 64 };
    }
}
