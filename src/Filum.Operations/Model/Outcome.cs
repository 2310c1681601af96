using System.Collections;
using Filum.Measurement;
using Filum.Trees;

namespace Filum.Operations.Model;

/// <summary>What a run of an operation made.</summary>
/// <param name="Main">What <c>-o</c> receives, or null where there is no such output.</param>
public sealed record Outcome(Product? Main)
{
    /// <summary>What the other outputs that were asked for receive.</summary>
    public Dictionary<OutputParameter, Product> Others { get; } = [];

    /// <summary>The values of the <see cref="Operation.Facts"/> that apply.</summary>
    public OrderedDictionary<string, object?> Facts { get; } = [];
}

/// <summary>Something to write to a file.</summary>
public abstract record Product;

/// <summary>
/// An image, and what its values mean: that decides how it enters a format that cannot hold its type.
/// </summary>
/// <param name="Image">The channels.</param>
public sealed record ImageProduct(MultichannelImage Image) : Product
{
    /// <summary>Makes a product of one channel.</summary>
    public ImageProduct(Image image)
        : this(new MultichannelImage(image)) { }

    /// <summary>The input's type, where the values are in the input's units.</summary>
    public SampleType? UnitsOf { get; init; }

    /// <summary>
    /// Whether the values are whole numbers held as floats, which a 16-bit format can keep as they are.
    /// </summary>
    public bool IsCount { get; init; }

    /// <summary>
    /// Whether these are matrices that an operator made. Their order is then the user's choice, and their mask may be
    /// left out for a format that has none.
    /// </summary>
    public bool IsMatrixResult { get; init; }

    /// <summary>The range that the values have by their nature, such as 0 to 1.</summary>
    public ValueRange? NaturalRange { get; init; }
}

/// <summary>A table.</summary>
/// <param name="Columns">The columns' names.</param>
/// <param name="Rows">The rows, each with a number or a word for every column.</param>
public record TableProduct(IReadOnlyList<string> Columns, IReadOnlyList<object[]> Rows) : Product
{
    /// <summary>
    /// The same with more columns after its own. There may be millions of rows, so each is made as it is read.
    /// </summary>
    internal TableProduct With(string[] columns, Func<object[], object[]> cells) =>
        this with
        {
            Columns = [.. Columns, .. columns],
            Rows = new LongerRows(Rows, cells),
        };

    private sealed class LongerRows(IReadOnlyList<object[]> rows, Func<object[], object[]> more)
        : IReadOnlyList<object[]>
    {
        public int Count => rows.Count;

        public object[] this[int index] => Longer(rows[index]);

        public IEnumerator<object[]> GetEnumerator() => rows.Select(Longer).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        private object[] Longer(object[] row) => [.. row, .. more(row)];
    }
}

/// <summary>A network, which as a table has a row for each branch.</summary>
/// <param name="Network">The network.</param>
/// <param name="Columns">The columns' names.</param>
/// <param name="Rows">The rows.</param>
public sealed record NetworkProduct(Network Network, IReadOnlyList<string> Columns, IReadOnlyList<object[]> Rows)
    : TableProduct(Columns, Rows);

/// <summary>A table with a row for each node of a tree.</summary>
/// <param name="Tree">The tree.</param>
/// <param name="Columns">The columns' names.</param>
/// <param name="Rows">The rows.</param>
public sealed record TreeProduct(ComponentTree Tree, IReadOnlyList<string> Columns, IReadOnlyList<object[]> Rows)
    : TableProduct(Columns, Rows);

/// <summary>A text, which is stored as UTF-8.</summary>
/// <param name="Write">Writes all of it.</param>
public sealed record TextProduct(Action<TextWriter> Write) : Product;

/// <summary>Several files for one folder.</summary>
/// <param name="Files">Each image with its file's name.</param>
public sealed record FolderProduct(IReadOnlyList<(string Name, ImageProduct Image)> Files) : Product;
