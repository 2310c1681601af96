using Filum.IO;
using Filum.IO.Tiles;
using Filum.Measurement;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// What the jobs of a <see cref="TileRun"/> read, by name: files, and earlier results. Their images lie in scratch
/// storage, so that each job has all the memory.
/// </summary>
internal sealed class TileValues(Chain chain, MemoryLimit limit, string scratchFolder, Execution execution)
    : IDisposable
{
    /// <summary>About what a network takes for each branch, and for each point of one.</summary>
    private const double BranchBytes = 600;
    private const double PointBytes = 40;

    /// <summary>Its points take no more than this share of the memory, as the rest are in scratch storage.</summary>
    private const double MostOfPoints = 0.2;

    private readonly OrderedDictionary<(string Name, ReadOptions Options), OpenFile> files = [];
    private readonly Dictionary<string, (BrickedImage Bricks, long? SetSamples)> results = [];

    public Dictionary<string, TableProduct> Tables { get; } = [];

    public bool HasNetwork => Tables.Values.Any(table => table is NetworkProduct);

    /// <summary>The memory that is taken by the networks, and for reading the open files.</summary>
    public double Bytes =>
        files.Values.Sum(file => file.Bytes)
        + Tables.Values.OfType<NetworkProduct>().Sum(product => BytesOf(product.Network));

    /// <summary>Takes over a file that is open already.</summary>
    public void Adopt(string name, ReadOptions options, SlabReader reader)
    {
        var file = new TiledFile(reader, scratchFolder);
        files[(name, options with { MaxBytes = null })] = new(file.Image, file.ReadingBytes, file.Conclude, file);
        chain.FilesRead.AddRange(file.Files);
    }

    /// <summary>An earlier result, or a file. One that cannot be read in slabs is held whole.</summary>
    public LargeImage Open(string name, ReadOptions options)
    {
        if (Result(name) is { } result)
            return result;
        var key = (name, options with { MaxBytes = null });
        if (files.TryGetValue(key, out var known))
            return known.Image;
        if (SlabReader.Open(name, options, execution, out _) is { } reader)
        {
            Adopt(name, options, reader);
            return files[key].Image;
        }

        var whole = JobInputs.FromFile(name, options with { MaxBytes = limit.Bytes }, execution);
        chain.FilesRead.AddRange(whole.Files);
        return (files[key] = new(LargeImage.Of(whole.Image), whole.Bytes, _ => whole.Notes, null)).Image;
    }

    /// <summary>The earlier image of a name; null if there is none.</summary>
    public LargeImage? Result(string name) =>
        results.TryGetValue(name, out var kept)
            ? kept.Bricks.Image with
            {
                SetSamples = kept.SetSamples,
                IsResult = true,
            }
            : null;

    /// <summary>The notes of an open file, each with its name in front.</summary>
    public IEnumerable<string> NotesOf(string name) =>
        files
            .Where(file => file.Key.Name == name)
            .SelectMany(file => file.Value.Notes(execution))
            .Select(text => $"{name}: {text}");

    /// <summary>Makes room for an image, whose layers are then to be appended.</summary>
    public BrickedImage Begin(string name, ImageLayout layout, long? setSamples = null)
    {
        var bricks = new BrickedImage(layout, scratchFolder);
        results.Add(name, (bricks, setSamples));
        return bricks;
    }

    /// <summary>Lets go of all but some. No image goes while there is a network, which may still read its mask.</summary>
    public void KeepOnly(IReadOnlySet<string> names)
    {
        foreach (string name in Tables.Keys.Where(name => !names.Contains(name)).ToList())
            Tables.Remove(name);
        if (HasNetwork)
            return;
        foreach (var key in files.Keys.Where(key => !names.Contains(key.Name)).ToList())
        {
            files[key].Owner?.Dispose();
            files.Remove(key);
        }

        foreach (string name in results.Keys.Where(name => !names.Contains(name)).ToList())
        {
            results[name].Bricks.Dispose();
            results.Remove(name);
        }
    }

    public void Dispose() => KeepOnly(new HashSet<string>());

    private double BytesOf(Network network) =>
        (BranchBytes * network.Branches.Count)
        + Math.Min(
            PointBytes * network.Branches.Sum(branch => (double)branch.Points.Count),
            MostOfPoints * limit.Bytes!.Value
        );

    private sealed record OpenFile(
        LargeImage Image,
        double Bytes,
        Func<Execution, IReadOnlyList<string>> Notes,
        IDisposable? Owner
    );
}
