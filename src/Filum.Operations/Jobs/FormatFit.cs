using Filum.IO;
using Filum.Operations.Model;
using static System.FormattableString;

namespace Filum.Operations.Jobs;

/// <summary>Fits a result to its file's format, and says whatever that costs.</summary>
internal static class FormatFit
{
    private const string KeepAll = "Write .tif or .npy to keep the values.";

    public static MultichannelImage Apply(ImageProduct product, string path, Action<string> note)
    {
        var format = ImageFormat.ForOutput(path);
        var image = product.Image;
        Check(ImageLayout.Of(image), path);
        if (
            product.IsMatrixResult
            && image.Matrices is { HasMask: true } masked
            && !format.HoldsMatrices(masked)
            && format.HoldsMatrices(masked with { HasMask = false })
        )
        {
            image = image.Rearranged(masked.Order, keepMask: false);
            note($"{format.Name} holds no mask beside its matrices, so that was left out. Write .nrrd to keep it.");
        }

        // A file that does not state its order is read in the upper one.
        if (
            !product.IsMatrixResult
            && image.Matrices is { Order: EntryOrder.Lower or EntryOrder.Diagonal } stated
            && !format.HoldsMatrices(stated)
        )
        {
            image = image.Rearranged(EntryOrder.Upper);
        }
        if (image.Matrices is { } layout && !format.HoldsMatrices(layout))
            note($"{format.Name} does not say what these channels are. They are {layout}.");
        if (!format.Holds(image.SampleType))
            image = ChangeType(product, format, path, note);
        NoteLosses(ImageLayout.Of(image), path, note);
        return image;
    }

    /// <summary>Refuses a size or channels that the format cannot hold.</summary>
    public static void Check(ImageLayout image, string path)
    {
        var format = ImageFormat.ForOutput(path);
        if (image.Size.IsVolume && !format.HoldsVolumes)
        {
            throw new UsageException(
                $"{path}: {format.Name} holds one 2D picture, and the result is a {image.Size} volume. Write .tif, .nii.gz or .npy."
            );
        }
        if (!format.HoldsChannels(image.Channels, image.IsColor))
        {
            throw new UsageException(
                $"{path}: {format.Name} cannot hold these {image.Channels} channels. Write .tif, or choose one with --channel."
            );
        }
        if (image.IsColor && Ends(path, ".pgm"))
        {
            throw new UsageException(
                $"{path}: a .pgm file is gray, and the result has colors. Write .ppm, or give --channel gray."
            );
        }
    }

    /// <summary>Tells what the file loses of an image that it holds.</summary>
    public static void NoteLosses(ImageLayout image, string path, Action<string> note)
    {
        var format = ImageFormat.ForOutput(path);
        if (format.IsLossy)
            note($"{format.Name} changes the values a little. Write .png or .tif for a result that is to be measured.");
        if (!format.HoldsPlacement && image.Geometry.Placement is not null)
        {
            note(
                $"{format.Name} does not hold the scan's {(format.HoldsSpacing ? "" : "spacing, ")}origin and orientation, so a viewer will not lay this file over it. Write .nii.gz, .nrrd or .mha to keep them."
            );
        }
        else if (!format.HoldsSpacing && image.Geometry.Spacing != Spacing.Pixels)
        {
            note($"{format.Name} does not hold the spacing. Write .tif to keep it.");
        }
        foreach (string caveat in format.Caveats(path, image))
            note(caveat);
    }

    /// <summary>The least and the greatest finite value of all the channels; 0 if there is none.</summary>
    public static ValueRange FiniteRange(MultichannelImage image, Execution execution = default) =>
        execution.FiniteRangeOf(image) is var range && double.IsNaN(range.Min) ? default : range;

    public static bool Fits(ValueRange values, SampleType type) => values.Union(type.Limits()) == type.Limits();

    private static bool Ends(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private static MultichannelImage ChangeType(
        ImageProduct product,
        ImageFormat format,
        string path,
        Action<string> note
    )
    {
        var image = product.Image;
        var values = FiniteRange(image);
        bool isFloat = image.SampleType == SampleType.Float32;
        if (product.IsCount)
        {
            if (
                !format.Holds(SampleType.UInt16)
                || !image.Channels.All(channel => Fits(channel.Range(), SampleType.UInt16))
            )
            {
                throw new UsageException(
                    Invariant(
                        $"{path}: {format.Name} cannot hold counts up to {image.Channels.Max(channel => channel.Range().Max)}. {KeepAll}"
                    )
                );
            }
            note(
                $"{format.Name} holds no floats, so the same values were written as uint16. Small ones look black in most viewers."
            );
            return image.Map(channel => channel.ConvertTo<ushort>());
        }

        if ((isFloat ? product.UnitsOf : image.SampleType) is { } whole and not SampleType.Float32)
        {
            if (isFloat && !Fits(values, whole))
            {
                note(
                    Invariant(
                        $"The values run from {values.Min:G6} to {values.Max:G6}, and those outside {whole.Name()} were cut off."
                    )
                );
                image = image.Map(channel => channel.ConvertTo(whole));
                values = FiniteRange(image);
            }

            // Whole numbers keep their values, in another type if need be, or are refused: they are never rescaled
            // unasked.
            SampleType[] fitting =
            [
                .. new[] { whole, SampleType.UInt16, SampleType.UInt8 }.Where(type =>
                    format.Holds(type) && Fits(values, type)
                ),
            ];
            if (fitting.Length == 0)
                throw DoNotFit(whole.Name());
            note(
                isFloat
                    ? $"{format.Name} holds no floats, so the values were rounded to {fitting[0].Name()}. {KeepAll}"
                    : $"{format.Name} holds no {whole.Name()}, so the same values were written as {fitting[0].Name()}."
            );
            return image.Map(channel => channel.ConvertTo(fitting[0]));
        }

        if (product.NaturalRange is null && !Fits(values, SampleType.UInt8) && image.Channels.All(AreWhole))
        {
            if (format.Holds(SampleType.UInt16) && Fits(values, SampleType.UInt16))
            {
                note($"{format.Name} holds no floats, so the same values were written as uint16.");
                return image.Map(channel => channel.ConvertTo<ushort>());
            }

            // Every large float is a whole number, so only those in the input's units are taken for integers.
            if (product.UnitsOf == SampleType.Float32)
                throw DoNotFit("whole");
        }

        var from = product.NaturalRange ?? values;
        string how = product.NaturalRange is null
            ? "stretched from their minimum and maximum"
            : "scaled from their natural range";
        note(
            Invariant(
                $"{format.Name} holds no floats, so the values were {how}: {from.Min:G6} became 0{(from.Length > 0 ? Invariant($", and {from.Max:G6} became 255") : "")}. {KeepAll}"
            )
        );
        if (image.Channels.Any(channel => !Fits(channel.Range(), SampleType.Float32)))
            note("Infinite samples became 0 or 255.");
        return image.Map(channel => channel.Rescale(SampleType.UInt8, from, SampleType.UInt8.Limits()));

        UsageException DoNotFit(string kind) =>
            new(
                Invariant(
                    $"{path}: {format.Name} cannot hold {kind} values from {values.Min:G6} to {values.Max:G6}. {KeepAll} 'filum convert --type uint8' rescales them."
                )
            );
    }

    private static bool AreWhole(Image channel)
    {
        foreach (float sample in channel.AsFloat().Samples)
        {
            if (!float.IsInteger(sample))
                return false;
        }

        return true;
    }
}
