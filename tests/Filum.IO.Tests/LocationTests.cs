namespace Filum.IO.Tests;

public sealed class LocationTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public LocationTests()
    {
        Directory.CreateDirectory(folder["slices"]);
        ImageFile.Write(folder["one.zarr"], new Image<byte>(3, 2));
        ImageFile.Write(folder["a.png"], new Image<byte>(4, 4));
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("absent", nameof(PathKind.Missing))]
    [InlineData("a.png", nameof(PathKind.File))]
    [InlineData("slices", nameof(PathKind.Folder))]
    [InlineData("one.zarr", nameof(PathKind.FolderImage))]
    public void A_path_has_its_kind(string name, string kind) =>
        Assert.Equal(kind, Location.Of(folder[name]).Kind.ToString());

    [Fact]
    public void A_folder_in_a_format_is_one_image_and_no_stack_of_slices()
    {
        Assert.Equal(new(3, 2), ImageFile.Read(folder["one.zarr"]).Image.Size);
        Assert.Contains(folder["one.zarr/0/zarr.json"], Location.Of(folder["one.zarr"]).Files());
        Assert.Equal(["a.png", "one.zarr"], Location.ItemsIn(folder[""]).Select(Path.GetFileName));
    }
}
