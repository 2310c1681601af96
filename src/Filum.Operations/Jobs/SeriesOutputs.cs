using Filum.IO;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>
/// Decides where the results of a command go that runs on each part of its input. The rows of all parts make one table,
/// and the frames one image where its format holds them. All else gets a numbered file for each part.
/// </summary>
internal sealed class SeriesOutputs(IReadOnlyList<InputPart> parts)
{
    private readonly int frames = parts.DistinctBy(part => part.Frame).Count();
    private readonly OrderedDictionary<string, (List<string> Columns, List<object[]> Rows)> tables = [];

    /// <summary>The part that is being run.</summary>
    public InputPart Part { get; set; }

    /// <summary>The joined tables, by their files. A column that some parts lack is empty there.</summary>
    public IEnumerable<(string Path, TableProduct Table)> Tables =>
        tables.Select(table =>
            (
                table.Key,
                new TableProduct(
                    table.Value.Columns,
                    table.Value.Rows.ConvertAll(row =>
                        (object[])[.. row, .. Enumerable.Repeat("", table.Value.Columns.Count - row.Length)]
                    )
                )
            )
        );

    /// <summary>
    /// The file for the current part's table, image or anything else, and how many frames that file gets.
    /// </summary>
    public (Target Target, int Frames) PlaceOf(Target target, bool isTable, ImageLayout? image)
    {
        bool hasWord = Part.Fill(target.Path) != target.Path;
        if (!hasWord && (isTable || parts.Count == 1))
            return (target, 1);
        if (
            image is not null
            && !target.Path.Contains(InputPart.FrameWord, StringComparison.Ordinal)
            && ImageFormat.ForOutput(target.Path).HoldsFrames(image)
        )
        {
            return (target with { Path = (Part with { Frame = null }).Numbered(target.Path) }, frames);
        }
        return (target with { Path = Part.Numbered(target.Path) }, 1);
    }

    public void Append(string path, TableProduct table)
    {
        tables.TryAdd(path, ([], []));
        var (columns, rows) = tables[path];
        columns.AddRange([.. table.Columns.Except(columns)]);
        var own = table.Columns.ToList();
        int[] places = [.. columns.Select(column => own.IndexOf(column))];
        rows.AddRange(table.Rows.Select(row => Array.ConvertAll(places, place => place < 0 ? "" : row[place])));
    }
}
