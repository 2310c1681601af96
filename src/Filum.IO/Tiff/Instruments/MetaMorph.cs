using System.Text;
using System.Text.RegularExpressions;
using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>MetaMorph's files: MetaSeries, with properties in each page's description, and the older STK.</summary>
internal static partial class MetaMorph
{
    /// <summary>The numbers of STK's settings.</summary>
    private const int IsCalibrated = 3;
    private const int SizeOfX = 4;
    private const int SizeOfY = 5;
    private const int UnitName = 6;

    private const int LongestUnit = 64;

    public static TiffStack? Read(InputFile file, string description, List<TiffDirectory> directories) =>
        description.StartsWith("<MetaData>", StringComparison.Ordinal) && Property().IsMatch(description)
            ? ReadSeries(file, directories)
        : directories[0].Has(TiffTag.StkSettings) || directories[0].Has(TiffTag.StkPlanes) ? ReadStk(file, directories)
        : null;

    private static TiffStack ReadSeries(InputFile file, List<TiffDirectory> directories)
    {
        var pages = TiffStack
            .FullSizePages(file, directories)
            .ConvertAll(page => (Page: page, Stated: Properties(page)));
        bool hasHeights = pages.TrueForAll(page =>
            KeyValues.Parse(page.Stated["z-position"].FirstOrDefault()) is not null
        );

        // Slices keep the order in which they were taken, whichever way the focus moved.
        Dictionary<double, int> slices = [];
        var stack = hasHeights
            ? LabeledPage.Stack(file, pages.ConvertAll(Label))
            : TiffStack.OfPages(file, directories);
        var first = pages[0].Stated;
        bool isOn = first["spatial-calibration-state"].FirstOrDefault() != "off";
        return stack with { Scale = stack.Scale with { X = Side('x'), Y = Side('y') }, HasDisplayTable = true };

        (double, string?)? Side(char axis) =>
            isOn
                ? StatedScale.Distance(
                    StatedScale.Number(
                        file,
                        $"the calibration of {axis}",
                        first[$"spatial-calibration-{axis}"].FirstOrDefault()
                    ),
                    first["spatial-calibration-units"].FirstOrDefault()
                )
                : null;

        LabeledPage Label((TiffDirectory Page, ILookup<string, string> Stated) page)
        {
            double height = KeyValues.Parse(page.Stated["z-position"].First()) ?? 0;
            slices.TryAdd(height, slices.Count);
            return new(page.Page, "", page.Stated["_IllumSetting_"].FirstOrDefault() ?? "", slices[height], 0, height);
        }
    }

    private static ILookup<string, string> Properties(TiffDirectory page) =>
        Property()
            .Matches(page.Text(TiffTag.Description))
            .ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value);

    /// <summary>
    /// The planes follow the first. Each states its distance from the last, which is 0 in a time series.
    /// </summary>
    private static TiffStack ReadStk(InputFile file, List<TiffDirectory> directories)
    {
        var page = directories[0];
        int planes = int.CreateSaturating(page.Count(TiffTag.StkPlanes));
        double step = page.Real(TiffTag.StkPlanes);
        if (planes > 1 && new TiffPage(page).Run() is null)
            throw TiffPage.Unsupported("compressed MetaMorph STK planes");
        var stack =
            planes <= 1
                ? TiffStack.OfPages(file, directories)
                : new PlaneGrid("ZCT", step == 0 ? 1 : planes, 1, step == 0 ? planes : 1).Stack(
                    file,
                    [page],
                    "STK header"
                );
        Dictionary<long, long> settings = [];
        if (page.Has(TiffTag.StkSettings))
        {
            foreach (
                byte[] pair in file.Read(
                        page.OffsetOf(TiffTag.StkSettings),
                        8 * Math.Min(page.Count(TiffTag.StkSettings), ushort.MaxValue)
                    )
                    .Chunk(8)
            )
            {
                settings[(long)page.Order.Read(pair.AsSpan(0, 4))] = (long)page.Order.Read(pair.AsSpan(4));
            }
        }
        string? unit = settings.GetValueOrDefault(UnitName) is > 0 and long at
            ? Encoding.Latin1.GetString(file.Read(at + 4, Math.Min(Word(at), LongestUnit))).TrimEnd('\0')
            : null;
        return stack with
        {
            Scale = new(
                Side(SizeOfX),
                Side(SizeOfY),
                stack.Depth > 1 ? StatedScale.Distance(step, Side(SizeOfX)?.Unit is null ? "um" : unit) : null
            ),
            HasDisplayTable = true,
        };

        long Word(long at) => (long)page.Order.Read(file.Read(at, 4));

        (double Value, string? Unit)? Side(int setting) =>
            settings.GetValueOrDefault(IsCalibrated, 1) != 0 && settings.GetValueOrDefault(setting) is > 0 and long at
                ? StatedScale.Distance((double)Word(at) / Word(at + 4), unit)
                : null;
    }

    [GeneratedRegex("""<(?:custom-)?prop id="([^"]*)" type="[^"]*" value="([^"]*)["]""")]
    private static partial Regex Property();
}
