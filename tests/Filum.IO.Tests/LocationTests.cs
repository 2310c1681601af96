namespace Filum.IO.Tests;

public sealed class LocationTests : IDisposable
{
    private static readonly ImageFormat[] Formats = [.. ImageFormat.All, new Box()];

    private readonly ScratchFolder folder = new();

    public LocationTests()
    {
        Directory.CreateDirectory(folder["one.box/inner"]);
        Directory.CreateDirectory(folder["slices"]);
        ImageFile.Write(folder["one.box/inner/data.png"], new Image<byte>(3, 2));
        ImageFile.Write(folder["a.png"], new Image<byte>(4, 4));
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("absent", nameof(PathKind.Missing))]
    [InlineData("a.png", nameof(PathKind.File))]
    [InlineData("slices", nameof(PathKind.Folder))]
    [InlineData("one.box", nameof(PathKind.FolderImage))]
    public void A_path_has_its_kind(string name, string kind) =>
        Assert.Equal(kind, Location.Of(folder[name], Formats).Kind.ToString());

    [Fact]
    public void A_folder_in_a_format_is_one_image_and_no_stack_of_slices()
    {
        var box = Location.Of(folder["one.box"], Formats);
        Assert.Equal(new(3, 2), ImageFile.ReadAt(box, new(), default).Image.Size);
        Assert.Equal([folder["one.box/inner/data.png"]], box.Files());
        Assert.Equal(["a.png", "one.box"], Location.ItemsIn(folder[""], Formats).Select(Path.GetFileName));
    }

    private sealed class Box() : FolderFormat("Box", ".box")
    {
        internal override bool RecognizesFolder(string folder) => File.Exists(Path.Join(folder, "inner", "data.png"));

        internal override LoadedImage ReadFolder(string folder, ReadOptions options, Execution execution) =>
            ImageFile.Read(Path.Join(folder, "inner", "data.png"), options, execution);
    }
}
