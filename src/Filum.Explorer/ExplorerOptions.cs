using Filum.Operations.Jobs;
using Filum.Operations.Recipes;

namespace Filum.Explorer;

/// <summary>What the page starts with, and what its server may take.</summary>
public sealed record ExplorerOptions
{
    /// <summary>The image to open, or null for a sample.</summary>
    public string? File { get; init; }

    /// <summary>The recipe to start from, or null for one that suits the image.</summary>
    public Recipe? Recipe { get; init; }

    /// <summary>Options, such as <c>channel</c>, for the steps that take the input.</summary>
    public IReadOnlyDictionary<string, string> ForInput { get; init; } = new Dictionary<string, string>();

    /// <summary>The port on loopback; 0 for any free one.</summary>
    public int Port { get; init; }

    /// <summary>The most memory, in bytes: a quarter for the cache, and the rest for the work.</summary>
    public long MaxMemory { get; init; } = Math.Min(MemoryLimit.OfMachine, 8L << 30);

    /// <summary>The largest file that can be uploaded, in bytes. Four times that is kept on disk.</summary>
    public long MaxUpload { get; init; } = 1L << 30;

    /// <summary>The most threads; 0 for one per processor.</summary>
    public int Threads { get; init; }
}
