using System.Globalization;
using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Microsoft.AspNetCore.Http;

namespace Filum.Explorer;

/// <summary>Answers the requests for parts of results that a run has made.</summary>
internal sealed class ResultRoutes(Workbench bench)
{
    /// <summary>A branch of a tree is thinned to this many nodes.</summary>
    private const int MostNodes = 500;

    /// <summary>
    /// The samples of one slice, or the maxima along z, little-endian: those of one channel, or red, green and blue in
    /// turn.
    /// </summary>
    public async Task PlaneAsync(HttpContext context, string key)
    {
        var image = bench.PictureOf(key).Product.Image;
        int? z = context.Request.Query["z"] == "max" ? null : Whole(context, "z", 0, image.Size.Depth - 1);
        int step = Whole(context, "every", 1, 1024);
        int bytes = image.SampleType.Bytes();
        var channels = image.IsColor
            ? image.Channels
            : [image.Channels[Whole(context, "channel", 0, image.Channels.Count - 1)]];
        int width = ((image.Size.Width - 1) / step) + 1;
        int height = ((image.Size.Height - 1) / step) + 1;
        context.Response.ContentType = "application/octet-stream";
        context.Response.ContentLength = (long)width * height * bytes * channels.Count;
        await context.Response.StartAsync(context.RequestAborted);
        var writer = context.Response.BodyWriter;
        foreach (var plane in channels.Select(channel => z is null ? channel.MaxProjection() : channel))
        {
            for (int y = 0; y < height; y++)
            {
                CopyEvery(
                    step,
                    bytes,
                    plane.RowBytes(y * step, z ?? 0),
                    writer.GetSpan(width * bytes)[..(width * bytes)]
                );
                writer.Advance(width * bytes);
                if (writer.UnflushedBytes > 1 << 20)
                    await writer.FlushAsync(context.RequestAborted);
            }
        }

        await writer.FlushAsync(context.RequestAborted);
    }

    /// <summary>An image's file, in a format that holds every value as it is.</summary>
    public async Task FileAsync(HttpContext context, string key)
    {
        var product = bench.PictureOf(key).Product;
        string extension = $".{context.Request.Query["format"].FirstOrDefault() ?? "tif"}";
        if (extension is not (".tif" or ".png" or ".nii.gz" or ".nrrd" or ".npy"))
        {
            throw new RefusalException(
                StatusCodes.Status400BadRequest,
                "format must be tif, png, nii.gz, nrrd or npy."
            );
        }
        if (!ImageFormat.ForOutput(extension).Holds(product.Image.SampleType))
        {
            throw new RefusalException(
                StatusCodes.Status422UnprocessableEntity,
                "That format does not hold these values as they are. TIFF does."
            );
        }
        var image = FormatFit.Apply(product, $"result{extension}", _ => { });
        await SendFileAsync(context, bench.Files.NewPath(extension), path =>
            ImageFile.Write(path, image, context.RequestAborted)
        );
    }

    public Task TableAsync(HttpContext context, string key)
    {
        var table = TableOf(key);
        return SendFileAsync(context, bench.Files.NewPath(), path =>
            CsvWriter.Write(table.Columns, table.Rows.Select(Plain), File.Create(path))
        );
    }

    /// <summary>
    /// One row of a table; or for a pixel, those of the tree's nodes that hold it, from the smallest.
    /// </summary>
    public Task RowsAsync(HttpContext context, string key)
    {
        var table = TableOf(key);
        if (context.Request.Query.ContainsKey("row"))
        {
            return Routes.SendAsync(
                context,
                [("rows", new[] { Plain(table.Rows[Whole(context, "row", 0, table.Rows.Count - 1)]) })]
            );
        }
        var tree = (table as TreeProduct)?.Tree ?? throw NoneOf("tree nodes, so it needs a row");
        var size = tree.Geometry.Size;
        int z = Whole(context, "z", 0, size.Depth - 1);
        int y = Whole(context, "y", 0, size.Height - 1);
        int x = Whole(context, "x", 0, size.Width - 1);
        List<int> rows = [tree.NodeOf[(((z * size.Height) + y) * size.Width) + x]];
        while (rows[^1] != 0)
            rows.Add(tree.Parents[rows[^1]]);
        int count = Math.Min(rows.Count, MostNodes);
        return Routes.SendAsync(
            context,
            [
                (
                    "rows",
                    Enumerable
                        .Range(0, count)
                        .Select(i => table.Rows[rows[(int)((long)i * (rows.Count - 1) / Math.Max(1, count - 1))]])
                        .ToArray()
                ),
            ]
        );
    }

    /// <summary>The centerline of each branch of a network, as x, y and z in turn.</summary>
    public Task LinesAsync(HttpContext context, string key) =>
        Routes.SendAsync(
            context,
            [
                (
                    "lines",
                    (TableOf(key) as NetworkProduct ?? throw NoneOf("measure"))
                        .Network.Branches.Select(branch =>
                            branch
                                .Points.SelectMany(point =>
                                    new[] { Math.Round(point.X, 1), Math.Round(point.Y, 1), Math.Round(point.Z, 1) }
                                )
                                .ToArray()
                        )
                        .ToArray()
                ),
            ]
        );

    /// <summary>Makes the mask of one node of a tree, and describes it.</summary>
    public async Task ComponentAsync(HttpContext context, string key)
    {
        var tree = (TableOf(key) as TreeProduct)?.Tree ?? throw NoneOf("tree nodes");
        int node = Whole(context, "node", 0, tree.NodeCount - 1);
        var result = await bench.InTurnAsync(
            () =>
            {
                bench.Cache.BeginRun();
                return bench.Cache.Use($"{key}-{node}", () =>
                {
                    bool[] chosen = new bool[tree.NodeCount];
                    chosen[node] = true;
                    var mask = tree.Mask(chosen, context.RequestAborted);
                    return new(
                        $"{key}-{node}",
                        [new(null, null, new(node == 0 ? mask.ConvertTo<byte>(0, byte.MaxValue) : mask))],
                        []
                    );
                });
            },
            context.RequestAborted
        );
        await Routes.SendAsync(context, Descriptions.Of(result, result.Pictures[0]));
    }

    private static RefusalException NoneOf(string step) =>
        new(StatusCodes.Status404NotFound, $"That is not the result of {step}.");

    private static int Whole(HttpContext context, string name, int least, int most) =>
        !context.Request.Query.TryGetValue(name, out var text) ? least
        : int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most ? value
        : throw new RefusalException(
            StatusCodes.Status400BadRequest,
            $"{name} must be a whole number from {least} to {most}."
        );

    private static void CopyEvery(int step, int bytes, ReadOnlySpan<byte> source, Span<byte> target)
    {
        if (step == 1)
        {
            source.CopyTo(target);
            return;
        }

        for (int i = 0; i < target.Length; i += bytes)
            source.Slice(i * step, bytes).CopyTo(target[i..]);
    }

    private static async Task SendFileAsync(HttpContext context, string path, Action<string> write)
    {
        try
        {
            await Task.Run(() => write(path), context.RequestAborted);
            context.Response.ContentType = "application/octet-stream";
            context.Response.Headers.ContentDisposition = "attachment";
            await context.Response.SendFileAsync(path, context.RequestAborted);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private object[] Plain(object[] row) =>
        Array.ConvertAll(row, cell => cell is string word ? bench.Files.Plain(word) : cell);

    private TableProduct TableOf(string key) =>
        bench.ResultOf(key).Outcome?.Main as TableProduct ?? throw NoneOf("a step that gives a table");
}
