namespace Filum.IO;

/// <summary>A file cannot be read or written. The message names the file, the cause and the way out.</summary>
/// <param name="path">The file, as the caller named it.</param>
/// <param name="cause">What is wrong, in whole sentences.</param>
/// <param name="problem">The kind of failure.</param>
/// <param name="innerException">The failure behind this one.</param>
public sealed class ImageFileException(
    string path,
    string cause,
    ImageFileProblem problem = ImageFileProblem.Unusable,
    Exception? innerException = null
) : IOException($"{path}: {cause}", innerException)
{
    /// <summary>The file, as the caller named it.</summary>
    public string Path { get; } = path ?? throw new ArgumentNullException(nameof(path));

    /// <summary>The message without the path.</summary>
    public string Cause { get; } = cause ?? throw new ArgumentNullException(nameof(cause));

    /// <summary>The kind of failure.</summary>
    public ImageFileProblem Problem { get; } = problem;

    /// <summary>How many frames, series or levels there are, where the problem is the choice of one; else 0.</summary>
    internal int Available { get; init; }
}

/// <summary>The kinds of <see cref="ImageFileException"/> that a caller may want to tell apart.</summary>
public enum ImageFileProblem
{
    /// <summary>The file is missing, damaged or unsupported, or cannot be written.</summary>
    Unusable,

    /// <summary>
    /// The file is a time series and <see cref="ReadOptions.Frame"/> is not set, or there is no such frame.
    /// </summary>
    NeedsFrame,

    /// <summary>
    /// The samples would take more than <see cref="ReadOptions.MaxBytes"/>, or than the machine has, or are more than
    /// an image holds.
    /// </summary>
    OverMemoryLimit,

    /// <summary>
    /// There are several images and <see cref="ReadOptions.Series"/> is not set, or there is no such series.
    /// </summary>
    NeedsSeries,

    /// <summary>There is no such <see cref="ReadOptions.Level"/>.</summary>
    NeedsLevel,
}
