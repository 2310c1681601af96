using System.Text.Json;
using Filum.Operations.Catalog;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;

namespace Filum.Explorer;

/// <summary>A phantom, and steps that show something on it.</summary>
internal sealed record Sample(string Name, string Title, string Phantom, string Size, string Extension, string Steps);

/// <summary>What the page shows before the user has chosen anything.</summary>
internal static class Samples
{
    public static IReadOnlyList<Sample> All { get; } =
    [
        new(
            "vessels",
            "Vessels",
            "vessels",
            "640,512",
            ".png",
            """[{"run": "morph blackhat", "radius": 8}, {"run": "path open", "length": 60}]"""
        ),
        new(
            "fibers",
            "Fibers",
            "fibers",
            "640,512",
            ".png",
            """[{"run": "cocircular open", "on": "anisotropy", "sigma": 2, "steps": 2, "weights": "soft"}]"""
        ),
        new(
            "cracks",
            "Cracks",
            "cracks",
            "640,512",
            ".png",
            """[{"run": "segment", "preset": "cracks"}, {"run": "measure"}]"""
        ),
        new(
            "angiogram",
            "Angiogram (a volume)",
            "vessels",
            "160,128,64",
            ".tif",
            """[{"run": "path rorpo", "length": 20}]"""
        ),
    ];

    /// <summary>Makes a sample's image and its truth, by the command that a user could type.</summary>
    public static (ShelvedFile Image, ShelvedFile Truth) Make(
        Sample sample,
        FileShelf files,
        CancellationToken cancellation
    )
    {
        string image = files.NewPath(sample.Extension);
        string truth = files.NewPath(sample.Extension);
        string name = $"sample-{sample.Name}{sample.Extension}";
        string truthName = $"sample-{sample.Name}-truth{sample.Extension}";
        var operation = OperationCatalog.Find($"phantom {sample.Phantom}")
            ?? throw new InvalidOperationException("There is no such phantom.");
        new Job(
            new(operation, new Dictionary<string, string> { ["size"] = sample.Size, ["save-truth"] = truth }),
            null,
            image
        ).Run(cancellation);
        string[] command = ["phantom", sample.Phantom, "--size", sample.Size, "-o", name, "--save-truth", truthName];
        return (files.Add(name, image, command), files.Add(truthName, truth, command));
    }

    /// <summary>
    /// Steps to start from on any image. Where most samples are above the mean, the structures are taken to be dark.
    /// </summary>
    public static JsonElement StepsFor(MultichannelImage image)
    {
        var channel = image.Channels[image.IsColor ? 1 : 0];
        double[] some =
        [
            .. Enumerable
                .Range(0, 4999)
                .Select(i => channel.Size.PositionOf((int)(channel.Size.Count * i / 4999)))
                .Select(at => ValueAt(channel, at))
                .Where(double.IsFinite),
        ];
        double mean = some.DefaultIfEmpty().Average();
        string residue =
            !image.Size.IsVolume && 2 * some.Count(value => value > mean) > some.Length ? "blackhat" : "tophat";
        int radius = image.Size.IsVolume ? 3 : Math.Clamp(Math.Max(image.Size.Width, image.Size.Height) / 150, 6, 20);
        return JsonElement.Parse(
            $$"""[{"run": "morph {{residue}}", "radius": {{radius}}}, {"run": "path open", "length": {{(image.Size.IsVolume ? 12 : 40)}}}]"""
        );
    }

    private static double ValueAt(Image image, (int X, int Y, int Z) at) =>
        image switch
        {
            Image<byte> bytes => bytes[at.X, at.Y, at.Z],
            Image<ushort> words => words[at.X, at.Y, at.Z],
            Image<short> words => words[at.X, at.Y, at.Z],
            _ => ((Image<float>)image)[at.X, at.Y, at.Z],
        };
}
