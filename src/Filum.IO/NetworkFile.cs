using Filum.IO.Networks;
using Filum.IO.Writing;
using Filum.Measurement;

namespace Filum.IO;

/// <summary>A network that was read from a file.</summary>
public sealed class LoadedNetwork
{
    internal LoadedNetwork(Network network, IReadOnlyList<string> notes)
    {
        Network = network;
        Notes = notes;
    }

    /// <summary>The network.</summary>
    public Network Network { get; }

    /// <summary>What the user should be told about the file, in whole sentences.</summary>
    public IReadOnlyList<string> Notes { get; }
}

/// <summary>
/// Reads and writes networks. The extension picks the format: GraphML, SWC, or for writing VTK's VTP.
/// </summary>
public static class NetworkFile
{
    internal const string GraphMl = ".graphml";
    internal const string Swc = ".swc";
    internal const string Vtp = ".vtp";

    internal static IReadOnlyList<string> Extensions { get; } = [GraphMl, Swc, Vtp];

    /// <summary>
    /// Reads an SWC, or a GraphML file that Filum wrote. The numbers of another program's SWC are taken as pixels of
    /// spacing 1, which <see cref="Network.WithSpacing"/> changes.
    /// </summary>
    /// <exception cref="ImageFileException">The file cannot be used. The message names the line at fault.</exception>
    public static LoadedNetwork Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        FileErrors.CheckName(path);
        Func<Stream, Action<string>, Network> read = ExtensionOf(path) switch
        {
            GraphMl => GraphMlReader.Read,
            Swc => SwcReader.Read,
            _ => throw new ImageFileException(path, $"Networks are read from {Swc} and {GraphMl} files only."),
        };
        return FileErrors.Reading(path, () =>
        {
            List<string> notes = [];
            using var stream = File.OpenRead(path);
            return new LoadedNetwork(read(stream, notes.Add), notes);
        });
    }

    /// <summary>Writes a network, whole or not at all. GraphML and SWC read back with the same measurements.</summary>
    /// <returns>What the user should be told, such as where an SWC's loops were cut.</returns>
    /// <exception cref="ImageFileException">The file cannot be written.</exception>
    public static IReadOnlyList<string> Write(string path, Network network)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(network);
        List<string> notes = [];
        TextOutput.Write(path, Writer(path, network, BranchTable.Of(network), notes.Add));
        return notes;
    }

    /// <summary>Whether a name is that of a network's file.</summary>
    internal static bool NamesNetwork(string path) => Extensions.Contains(ExtensionOf(path));

    /// <summary>Whether a file of a folder is a network that can be read.</summary>
    internal static bool NamesInput(string path) =>
        ExtensionOf(path) is GraphMl or Swc && !Path.GetFileName(path).StartsWith('.');

    /// <summary>Gives the notes at once, and returns what writes the file.</summary>
    /// <param name="path">The name, for its extension.</param>
    /// <param name="network">The network.</param>
    /// <param name="branches">What the formats that can hold it say of each branch.</param>
    /// <param name="note">Takes each note.</param>
    internal static Action<TextWriter> Writer(string path, Network network, Table branches, Action<string> note)
    {
        network.RequireCenterlines();
        return ExtensionOf(path) switch
        {
            GraphMl => text => GraphMlWriter.Write(text, network, branches),
            Swc => new SwcWriter(network, note).Write,
            Vtp => text => VtpWriter.Write(text, network, branches),
            _ => throw new ImageFileException(path, $"Give a network's file the extension {GraphMl}, {Swc} or {Vtp}."),
        };
    }

    private static string ExtensionOf(string path) => Path.GetExtension(path).ToLowerInvariant();
}
