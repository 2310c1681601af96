using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>The options of <c>evaluate</c>.</summary>
internal static class EvaluateParameters
{
    public static readonly InputParameter Truth = new("truth", "The true mask or an .swc tracing, or a folder of them.")
    {
        IsRequired = true,
        Takes = [ValueKind.Image, ValueKind.Network],
    };

    public static readonly InputParameter FieldOfView = new(
        "fov",
        "A mask of the pixels that count, or a folder of them. By default all do."
    );

    public static readonly Parameter<double> Tolerance = Parameters.Number(
        "tolerance",
        "A pixel is matched when the other mask has one within this many pixels, and so is a pixel of a centerline.",
        new(0, 1000),
        0
    );

    public static readonly Parameter<double> Threshold = GivenMask.Threshold;

    public static readonly OutputParameter Errors = new(
        "errors",
        "Also write a picture, or for folders a folder of them: hits black, false positives cyan, misses red, and the rest white.",
        OutputKind.ImageOrFolder
    );

    public static readonly Parameter<bool> PixelsOnly = Parameters.Flag(
        "pixels-only",
        "Leave out the scores of the networks, which take most of the time."
    );
}
