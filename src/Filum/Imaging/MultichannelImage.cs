using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging;

/// <summary>One or more channels of the same size and sample type: what a file holds, or a color picture.</summary>
public sealed class MultichannelImage
{
    /// <summary>Groups channels without copying them.</summary>
    /// <param name="channels">The channels. Alpha is not one.</param>
    /// <param name="isColor">Whether they are red, green and blue.</param>
    public MultichannelImage(IEnumerable<Image> channels, bool isColor = false)
    {
        ArgumentNullException.ThrowIfNull(channels);
        Channels = [.. channels];
        IsColor = isColor;
        if (Channels.Count == 0 || (isColor && Channels.Count != 3))
        {
            throw new ArgumentException(
                "An image has at least one channel, and a color image has three.",
                nameof(channels)
            );
        }
        if (Channels.Any(channel => channel.Size != Size || channel.SampleType != SampleType))
            throw new ArgumentException("All channels must have the same size and sample type.", nameof(channels));
    }

    /// <summary>Makes an image of one channel.</summary>
    public MultichannelImage(Image channel)
        : this([channel ?? throw new ArgumentNullException(nameof(channel))]) { }

    /// <summary>An image is one of one channel.</summary>
    public static implicit operator MultichannelImage(Image channel)
    {
        ArgumentNullException.ThrowIfNull(channel);
        return new(channel);
    }

    /// <summary>The channels, counted from 0.</summary>
    public IReadOnlyList<Image> Channels { get; }

    /// <summary>Whether the channels are red, green and blue.</summary>
    public bool IsColor { get; }

    /// <summary>How the channels make a matrix at each pixel, where that is known.</summary>
    public MatrixLayout? Matrices
    {
        get;
        init =>
            field =
                value is null || (value.Dimension is 2 or 3 && value.ChannelCount == Channels.Count && !IsColor)
                    ? value
                    : throw new ArgumentException(
                        $"These {Channels.Count} channels are not {value}.",
                        nameof(Matrices)
                    );
    }

    /// <summary>The geometry of the first channel, which stands for all.</summary>
    public Geometry Geometry => Channels[0].Geometry;

    /// <summary>The size of each channel.</summary>
    public ImageSize Size => Geometry.Size;

    /// <summary>The sample type of each channel.</summary>
    public SampleType SampleType => Channels[0].SampleType;

    /// <summary>Makes a color image.</summary>
    public static MultichannelImage Color(Image red, Image green, Image blue)
    {
        ArgumentNullException.ThrowIfNull(red);
        ArgumentNullException.ThrowIfNull(green);
        ArgumentNullException.ThrowIfNull(blue);
        return new([red, green, blue], isColor: true);
    }

    /// <summary>Applies a function to each channel.</summary>
    public MultichannelImage Map(Func<Image, Image> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new(Channels.Select(function), IsColor) { Matrices = Matrices };
    }

    /// <summary>
    /// The same symmetric matrices with their channels in another order, not copied. A mask can be dropped, but not
    /// made.
    /// </summary>
    /// <exception cref="InvalidOperationException">The channels are not known to be matrices.</exception>
    public MultichannelImage Rearranged(EntryOrder order, bool keepMask = true)
    {
        var old = Matrices ?? throw new InvalidOperationException("The channels are not known to be matrices.");
        var to = old with { Order = order, HasMask = old.HasMask && keepMask };
        var places = old.Entries.Zip(Channels.Skip(old.HasMask ? 1 : 0)).ToDictionary();
        return new([
            .. Channels.Take(to.HasMask ? 1 : 0),
            .. to.Entries.Select(entry => places.GetValueOrDefault(entry) ?? places[(entry.Column, entry.Row)]),
        ])
        {
            Matrices = to,
        };
    }

    /// <summary>
    /// The only channel, or the luma of a color image (Rec. 601: 0.299 R + 0.587 G + 0.114 B) in its sample type.
    /// </summary>
    /// <exception cref="InvalidOperationException">There are several channels, and they are not colors.</exception>
    public Image ToGray() =>
        IsColor ? Channels[0].Apply(new Luma(Channels[1], Channels[2]))
        : Channels.Count == 1 ? Channels[0]
        : throw new InvalidOperationException(
            $"{Channels.Count} channels that are not red, green and blue have no gray form."
        );

    private sealed class Luma(Image green, Image blue) : IImageFunction<Image>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var gray = Image.Uninitialized<T>(image.Geometry);
            Span<T> r = image.Samples;
            Span<T> g = ((Image<T>)green).Samples;
            Span<T> b = ((Image<T>)blue).Samples;
            Span<T> result = gray.Samples;
            for (int i = 0; i < result.Length; i++)
            {
                if (typeof(T) == typeof(byte) || typeof(T) == typeof(ushort))
                {
                    uint thousandths =
                        (299 * uint.CreateTruncating(r[i]))
                        + (587 * uint.CreateTruncating(g[i]))
                        + (114 * uint.CreateTruncating(b[i]));
                    result[i] = T.CreateTruncating((thousandths + 500) / 1000);
                }
                else
                {
                    double thousandths =
                        (299 * double.CreateTruncating(r[i]))
                        + (587 * double.CreateTruncating(g[i]))
                        + (114 * double.CreateTruncating(b[i]));
                    result[i] = Sample.Nearest<T>(thousandths / 1000);
                }
            }

            return gray;
        }
    }
}
