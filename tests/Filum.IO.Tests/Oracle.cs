using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Filum.IO.Tests;

/// <summary>Runs a Python script, or skips the test where it cannot run.</summary>
internal static class Oracle
{
    public static Expectation[] Run(params string[] arguments) =>
        JsonSerializer.Deserialize<Expectation[]>(
            Output("oracle.py", "numpy, tifffile, pypng and Pillow, and libtiff's tiffcp", arguments)
        );

    /// <summary>What a script prints. It exits with 77 where it lacks what it needs.</summary>
    public static string Output(string name, string needs, string[] arguments, string variable = "FILUM_PYTHON")
    {
        string missing = $"This needs Python ({variable}, or /usr/bin/python3) with {needs}.";
        string python = Environment.GetEnvironmentVariable(variable) ?? "/usr/bin/python3";
        Assert.SkipUnless(File.Exists(python), missing);
        string script = Path.Combine(Folders.Repository, "tests", "Filum.IO.Tests", name);
        using var process = Process.Start(
            new ProcessStartInfo(python, ["-B", script, .. arguments])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.SkipWhen(process.ExitCode == 77, missing);
        Assert.True(process.ExitCode == 0, errors.Result);
        return output;
    }
}

/// <summary>One frame of a file, as the Python libraries know it.</summary>
internal sealed record Expectation(
    string Path,
    int Frame,
    int Frames,
    string Values,
    string Type,
    int[] Shape,
    bool IsColor,
    double[]? Spacing,
    string? Unit
)
{
    /// <summary>How what Filum reads differs, or null if it does not.</summary>
    public string? Difference()
    {
        try
        {
            var loaded = ImageFile.Read(Path, new() { Frame = Frame });
            return
                (loaded.FrameCount != Frames ? $"{loaded.FrameCount} frames, not {Frames}" : Difference(loaded.Image))
                    is { } difference
                ? $"{Path}: {difference}"
                : null;
        }
        catch (ImageFileException exception)
        {
            return exception.Message;
        }
    }

    /// <summary>How an image differs, or null if it does not.</summary>
    public string? Difference(MultichannelImage image)
    {
        int[] shape = [image.Channels.Count, image.Size.Depth, image.Size.Height, image.Size.Width];
        if (!shape.SequenceEqual(Shape) || image.IsColor != IsColor)
            return $"shape {string.Join(',', shape)} and color {image.IsColor}, not {string.Join(',', Shape)} and {IsColor}";
        if (Type is "uint8" or "uint16" or "int16" or "float32" && Type != image.SampleType.Name())
            return $"{image.SampleType.Name()}, not {Type}";
        var spacing = image.Geometry.Spacing;
        if (Spacing is [var x, var y, var z] && spacing != new Spacing(x, y, z, Unit))
            return $"{spacing}, not {x}, {y}, {z} {Unit}";

        var expected = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Values).AsSpan());
        float[] actual = image.Values();
        for (int i = 0; i < actual.Length; i++)
        {
            if (!actual[i].Equals((float)expected[i]))
                return $"sample {i} is {actual[i]}, not {expected[i]}";
        }

        return null;
    }
}
