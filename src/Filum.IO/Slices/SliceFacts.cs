namespace Filum.IO.Slices;

/// <summary>A <see cref="LoadedImage"/> without its samples.</summary>
internal sealed record SliceFacts(
    ImageLayout Layout,
    ImageFormat Format,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Files,
    int Frames
)
{
    public static SliceFacts Of(LoadedImage slice) =>
        new(ImageLayout.Of(slice.Image), slice.Format, slice.Notes, slice.Files, slice.FrameCount);

    public static SliceFacts Of(SlabReader slice) =>
        new(slice.Layout, slice.Format!, slice.Notes, slice.Files, slice.Frames);
}
