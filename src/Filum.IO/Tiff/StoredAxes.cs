using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>What an axis of an array runs over in a TIFF.</summary>
internal enum AxisPlace
{
    Pages,
    Rows,
    Columns,
    Samples,
}

/// <summary>An axis of an array. Its name is X, Y, Z, C, T, or S for samples that are what their tags say.</summary>
internal readonly record struct StoredAxis(char Name, int Side, AxisPlace Place);

/// <summary>
/// The axes of an array whose pages are not its slices, slowest first and each with a name of its own.
/// </summary>
/// <param name="axes">The axes.</param>
/// <param name="frame">The place to take along T, if that is among them.</param>
internal sealed class StoredAxes(List<StoredAxis> axes, int frame)
{
    public ImageSize Size(InputFile file) => file.CheckSize(Side('X'), Side('Y'), Side('Z'), Side('C'));

    /// <summary>
    /// The step along an axis within one stored channel: 0 if it is missing or runs over the samples.
    /// </summary>
    public static int Stride(List<StoredAxis> axes, char name) =>
        axes.FindIndex(axis => axis.Name == name && axis.Place != AxisPlace.Samples) is >= 0 and var index
            ? axes.Skip(index + 1)
                .Where(axis => axis.Place != AxisPlace.Samples)
                .Aggregate(1, (product, axis) => product * axis.Side)
            : 0;

    /// <summary>The image of pages that were read as slices, with their samples as channels.</summary>
    public MultichannelImage Arrange(InputFile file, MultichannelImage stored, Geometry geometry)
    {
        var size = Size(file);
        int bytes = stored.SampleType.Bytes();
        char across = axes.Find(axis => axis.Place == AxisPlace.Samples).Name;
        int count = across == 'S' ? stored.Channels.Count : Side('C');
        file.CheckMemory(((stored.Size.Count * stored.Channels.Count) + (size.Count * count)) * bytes);
        Image[] channels =
        [
            .. Enumerable.Range(0, count).Select(_ => Image.Create(stored.SampleType, geometry with { Size = size })),
        ];
        int alongX = Stride(axes, 'X');
        int alongY = Stride(axes, 'Y');
        int alongZ = Stride(axes, 'Z');
        int alongC = Stride(axes, 'C');
        int first = frame * Stride(axes, 'T');
        int run = across == 'X' ? 1 : size.Width;
        ParallelLoop.For(size.Height * size.Depth, file.Execution.Part(1, 1), row =>
        {
            var (z, y) = Math.DivRem(row, size.Height);
            for (int c = 0; c < count; c++)
            {
                int start = first + (c * alongC) + (z * alongZ) + (y * alongY);
                for (int x = 0; x < size.Width; x += run)
                {
                    var source = stored.Channels[
                        across switch
                        {
                            'X' => x,
                            'Y' => y,
                            'Z' => z,
                            'T' => frame,
                            'C' or 'S' => c,
                            _ => 0,
                        }
                    ];
                    SampleBytes.Copy(
                        source.Bytes(start, ((run - 1) * alongX) + 1),
                        alongX,
                        channels[c].Bytes((row * size.Width) + x, run),
                        1,
                        run,
                        bytes
                    );
                }
            }
        });
        return new(channels, stored.IsColor);
    }

    private int Side(char name) => Math.Max(1, axes.Find(axis => axis.Name == name).Side);
}
