using Filum.IO.Tiles;

namespace Filum.Operations.Model;

/// <summary>Finds NaN and infinities in an image as its boxes are read.</summary>
internal static class BadSamples
{
    /// <summary>The same source, which throws when a box with such a sample is read.</summary>
    /// <param name="source">The image.</param>
    /// <param name="check">Throws an <see cref="InvalidSampleException"/> for a bad box.</param>
    /// <param name="refusal">Makes the exception, from a sentence on the sample and from its value.</param>
    public static ImageSource Refusing(
        this ImageSource source,
        Action<Image> check,
        Func<string, float, Exception> refusal
    ) =>
        source.SampleType != SampleType.Float32
            ? source
            : source.CheckedBy(
                (box, image) =>
                {
                    try
                    {
                        check(image);
                    }
                    catch (InvalidSampleException exception)
                    {
                        var (x, y, z) = exception.Position;
                        string slice = source.Size.IsVolume ? $", z={box.Front + z}" : "";
                        string what = float.IsNaN(exception.Value) ? "NaN" : "infinite";
                        throw refusal(
                            $"The sample at x={box.Left + x}, y={box.Top + y}{slice} is {what}.",
                            exception.Value
                        );
                    }
                }
            );

    /// <summary>The refusal of a sample that is not finite, in the input or in the image that a parameter named.</summary>
    public static UnusableImageException NotFinite(string sentence, float value, InputParameter? parameter) =>
        new(
            $"{Sentence.Continue(sentence)} This operation does arithmetic on the samples, so they must be finite.{(float.IsNaN(value) ? " Give --nan VALUE to replace NaN." : "")}",
            parameter
        );
}
