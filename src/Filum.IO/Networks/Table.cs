using System.Collections;
using System.Globalization;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// A table that is defined column by column. A row is computed when it is first read, so a table that nobody writes
/// costs nothing. Sizes have six significant digits, and positions three decimals. What is undefined is an empty cell.
/// </summary>
internal sealed class Table(int count) : IReadOnlyList<object[]>
{
    private readonly List<string> columns = [];
    private readonly List<Func<int, object?>> cells = [];
    private readonly object[]?[] rows = new object[count][];

    public IReadOnlyList<string> Columns => columns;

    public int Count => count;

    public object[] this[int row] => rows[row] ??= [.. cells.Select(cell => cell(row) ?? "")];

    /// <summary>Numbers as one cell, with spaces between them and with all their digits.</summary>
    public static string Listed(IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));

    /// <summary>
    /// Adds a column of words, or of numbers that are not to be rounded. No row may have been read yet.
    /// </summary>
    public void Add(string name, Func<int, object?> cell)
    {
        columns.Add(name);
        cells.Add(cell);
    }

    public void AddSize(string name, Func<int, double?> size) =>
        Add(name, row =>
            size(row) is { } number && double.IsFinite(number)
                ? double.Parse(number.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                : null
        );

    /// <summary>Adding zero turns a negative zero into a plain one.</summary>
    public void AddDecimals(string name, Func<int, double?> value) =>
        Add(name, row => value(row) is { } number ? Math.Round(number, 3) + 0.0 : null);

    /// <summary>Adds x and y in pixels, and z for a volume.</summary>
    public void AddPosition(string prefix, Network network, Func<int, Position> position)
    {
        AddDecimals($"{prefix}x", row => position(row).X);
        AddDecimals($"{prefix}y", row => position(row).Y);
        if (network.Geometry.Size.IsVolume)
            AddDecimals($"{prefix}z", row => position(row).Z);
    }

    /// <summary>Adds world coordinates, with nine digits because the origin may be far away.</summary>
    public void AddWorld(Network network, Func<int, Position> position)
    {
        Add("world_x", row => Rounded(network.InWorld(position(row)).X));
        Add("world_y", row => Rounded(network.InWorld(position(row)).Y));
        if (network.Geometry.Size.IsVolume || network.Geometry.Placement is not null)
            Add("world_z", row => Rounded(network.InWorld(position(row)).Z));

        static double Rounded(double value) =>
            double.Parse(value.ToString("G9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;
    }

    public IEnumerator<object[]> GetEnumerator() => Enumerable.Range(0, count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
