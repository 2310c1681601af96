using System.Numerics;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>
/// The pages of a stack, which are checked to be alike. Those of a volume in slabs are not kept but made again, as
/// their lists of chunks grow with the file.
/// </summary>
internal sealed class TiffPages
{
    private readonly TiffStack stack;
    private readonly List<TiffPage> kept = [];

    public TiffPages(InputFile file, TiffStack stack, TiffPage first)
    {
        this.stack = stack;
        Order = first.Directory.Order;
        PlainStarts = file.InSlabs ? [] : null;
        for (int z = 0; z < stack.Depth; z++)
        {
            file.Execution.CancellationToken.ThrowIfCancellationRequested();
            for (int channel = 0; channel < stack.PagesPerSlice; channel++)
            {
                var page = stack.Page(z, channel);
                if (Meaning(page) != Meaning(first))
                {
                    throw new InvalidDataException(
                        $"Its pages are of unequal type: ({first.Format}) and ({page.Format}). Save each type to a file of its own."
                    );
                }
                if (!file.InSlabs || stack.Depth == 1)
                    kept.Add(page);
                if (PlainStarts is not null && PlainStart(page) is { } start)
                    PlainStarts.Add(start);
                else
                    PlainStarts = null;
                if (stack.Depth == 1)
                {
                    Grain = (int)
                        Math.Min(
                            page.Size.Height,
                            Grain / (long)BigInteger.GreatestCommonDivisor(Grain, page.Grain) * page.Grain
                        );
                }
                DecoderBytes = Math.Max(DecoderBytes, page.DecoderBytes);
            }
        }

        long? PlainStart(TiffPage page) =>
            page is { HasPlainRows: true, Format.Samples: 1, Predictor: Predictor.None, ReversesBits: false }
            && page.Directory.File == file
            && page.Directory.Order == Order
                ? page.Run()?.Start
                : null;

        PixelFormat Meaning(TiffPage page) =>
            stack.HasDisplayTable && page.Format.ColorSamples == 1
                ? page.Format with
                {
                    Photometric = Photometric.MinIsBlack,
                }
                : page.Format;
    }

    /// <summary>
    /// Where each page starts, if they are read in slabs and each is one run of uncompressed samples in the one file.
    /// </summary>
    public List<long>? PlainStarts { get; }

    /// <summary>That of the first page.</summary>
    public ByteOrder Order { get; }

    public int PerSlice => stack.PagesPerSlice;

    /// <summary>
    /// The layers that can only be decoded together: in a 2D image, the rows after which the chunks of all pages end.
    /// </summary>
    public int Grain { get; } = 1;

    /// <summary>The greatest <see cref="TiffPage.DecoderBytes"/>.</summary>
    public long DecoderBytes { get; }

    public TiffPage this[int z, int channel] =>
        kept.Count > 0 ? kept[(z * PerSlice) + channel] : stack.Page(z, channel);
}
