using System.Globalization;
using System.Text.Json;
using Filum.Drawing;
using Filum.IO;
using Filum.IO.Tiles;
using Filum.Measurement;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>Gathers the small pictures and the plain figures of one input's images.</summary>
internal sealed class Digest(Study study) : IChainWatcher, IDisposable
{
    private const int MostPictures = 8;

    private readonly OrderedDictionary<(string Label, string? Output), Thumbnail> pictures = [];
    private readonly int lastImage =
        study.Recipe.Steps.LastOrDefault(step => step.Operation.Gives == ValueKind.Image)?.Number - 1 ?? -1;
    private readonly Tally tally = new();
    private ImageSize size;
    private (ValueRange Range, double Mean, long NonZero)? result;

    /// <summary>Whether any image was seen. A study of tables has none.</summary>
    public bool HasImages => pictures.Count > 0;

    public void SeeInput(ImageLayout whole, MultichannelImage slab)
    {
        size = whole.Size;
        Show(("input", null), whole, slab);
    }

    public void SeeInput(LargeImage input, Execution execution)
    {
        size = input.Size;
        pictures[("input", null)] = Previews.Of(input, execution);
    }

    public void SeeResult(int job, Target? target, ImageLayout whole, MultichannelImage slab, long? setSamples = null)
    {
        string? output = target is null ? null : study.Plain(target.Path);
        Show((output ?? study.Recipe.Steps[job].ToString(), output), whole, slab);
        if (job != lastImage || target?.Parameter is not null)
            return;
        if (setSamples is { } set)
        {
            var range = new ValueRange(set == whole.Size.Count ? byte.MaxValue : 0, set > 0 ? byte.MaxValue : 0);
            result = (range, (double)byte.MaxValue * set / whole.Size.Count, set);
            return;
        }

        tally.Add(slab);
        result = (tally.Range, tally.Mean, tally.NonZero);
    }

    public JsonElement Figures() =>
        JsonText.Element([
            // A study of networks may have pictures, but no input with a size.
            .. size.Count == 0
                ? []
                : new (string, object?)[] { ("size_x", size.Width), ("size_y", size.Height), ("size_z", size.Depth) },
            .. result is not var (range, mean, nonZero)
                ? []
                : new (string, object?)[]
                {
                    ("result_min", (float)range.Min),
                    ("result_max", (float)range.Max),
                    (
                        "result_mean",
                        double.Parse(mean.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                    ),
                    ("result_nonzero", nonZero),
                },
        ]);

    public (MultichannelImage Strip, PreviewCell[] Cells) Pictures()
    {
        MultichannelImage[] small = [.. pictures.Values.Select(picture => picture.Picture())];
        var (strip, lefts) = Thumbnail.SideBySide(small);
        return (
            strip,
            [
                .. pictures.Keys.Select(
                    (key, i) =>
                        new PreviewCell(key.Label, key.Output, lefts[i], small[i].Size.Width, small[i].Size.Height)
                ),
            ]
        );
    }

    public void Dispose()
    {
        foreach (var picture in pictures.Values)
            picture.Dispose();
    }

    private void Show((string, string?) key, ImageLayout whole, MultichannelImage slab)
    {
        if (!pictures.TryGetValue(key, out var picture) && pictures.Count < MostPictures)
        {
            picture = new(whole.Size, whole.IsColor);
            pictures[key] = picture;
        }

        picture?.Add(slab);
    }
}
