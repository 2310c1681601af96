using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using static System.FormattableString;

namespace Filum.IO.Dicom;

/// <summary>A place of a stack, with its frames in the order of time.</summary>
/// <param name="Place">In millimeters, or else in slices along z.</param>
/// <param name="Frames">Its frames.</param>
/// <param name="IsLocated">Whether the place is only a <see cref="DicomFrame.Location"/>.</param>
internal sealed record DicomSlice(WorldVector Place, DicomFrame[] Frames, bool IsLocated);

/// <summary>Frames that make one image: its slices, in order and with equally many frames.</summary>
internal sealed record DicomStack(DicomSlice[] Slices)
{
    /// <summary>
    /// Slices that lie this many times as far apart as their file says may have had others between them.
    /// </summary>
    private const double MissingSlices = 1.8;

    /// <summary>
    /// The slices of the image. Where those are not the stored ones, they are interpolated from them.
    /// </summary>
    public int? InterpolatedDepth { get; init; }

    /// <summary>What part of its series it is and why, where that must be the user's choice.</summary>
    public string? Remark { get; init; }

    public DicomFrame First => Slices[0].Frames[0];

    public int Depth => InterpolatedDepth ?? Slices.Length;

    public int Frames => Slices[0].Frames.Length;

    /// <summary>From one slice of the image to the next.</summary>
    public WorldVector Step => Depth > 1 ? (Slices[^1].Place - Slices[0].Place) / (Depth - 1) : default;

    /// <summary>How far the worst stored slice is from an even grid, in steps.</summary>
    public double Unevenness =>
        Slices.Length < 3
            ? 0
            : Slices.Index().Max(slice => (slice.Item.Place - Slices[0].Place - (Step * slice.Index)).Length)
                / Step.Length;

    /// <summary>Whether the places are in millimeters.</summary>
    public bool IsMeasured => First.Position is not null || First.Offset is not null || Slices[0].IsLocated;

    /// <summary>The stored slice at or before one of the image, and the share of the next.</summary>
    public (int Slice, double Share) Blend(int z)
    {
        if (InterpolatedDepth is null)
            return (z, 0);
        double wanted = z * Step.Length;
        int before = Math.Max(0, Array.FindLastIndex(Slices, slice => Along(slice) <= wanted + (1e-4 * Step.Length)));
        double share =
            before == Slices.Length - 1
                ? 0
                : (wanted - Along(Slices[before])) / (Along(Slices[before + 1]) - Along(Slices[before]));
        return (before, share < 1e-4 ? 0 : share);

        double Along(DicomSlice slice) => (slice.Place - Slices[0].Place).Length;
    }

    /// <summary>
    /// Where it lies. A step that is not along the normal, as under a tilted gantry, shears the grid.
    /// </summary>
    public Geometry GeometryOf(InputFile file, ImageSize size)
    {
        var (x, y, unit, note) = First.Pixel ?? (1, 1, null, null);
        if (note is not null)
            file.Note(note);
        double? z = size.IsVolume && IsMeasured ? Step.Length : First.Thickness;
        if (unit is null)
        {
            if (size.IsVolume || First.Position is not null)
            {
                string slices =
                    size.IsVolume && z is { } apart
                        ? Invariant($" Its slices are {apart:G4} mm apart; give --spacing X,Y,{apart:G4}mm.")
                        : "";
                file.Note($"It states no size of its pixels, so it is measured in pixels, and has no place.{slices}");
            }
            return new(size, new(x, y));
        }
        if (size.IsVolume && First.Position is null)
            file.Note(NoteWithoutPositions());
        double stated = Math.Abs(First.Lenient(DicomTag.SpacingBetweenSlices));
        if (size.IsVolume && IsMeasured && stated > 0 && Step.Length > MissingSlices * stated)
        {
            file.Note(
                Invariant(
                    $"Its slices lie {Step.Length:G4} mm apart, and were read so, but it states {stated:G4} mm. Slices may be missing."
                )
            );
        }
        var spacing = Units.ToSpacing(
            file,
            size.IsVolume,
            (x, unit),
            (y, unit),
            z is { } distance ? (Units.Tidy(distance), unit) : null
        );
        if (First is not { Position: { } origin, Axes: var (alongX, alongY) })
            return new(size, spacing);

        double tilt = size.IsVolume
            ? double.RadiansToDegrees(Math.Acos(Math.Min(1, Step.Dot(First.Normal) / Step.Length)))
            : 0;
        if (tilt > 0.1)
        {
            file.Note(
                Invariant(
                    $"Its slices are tilted by {tilt:0.#} degrees against the way that they follow one another. The affine keeps that; nothing was resampled."
                )
            );
        }
        return Grids.FromSteps(
            size,
            origin,
            [alongX * x, alongY * y, size.IsVolume ? Step : First.Normal * spacing.Z],
            spacing
        ) ?? throw InputFile.Damaged("the positions of its slices are no usable affine");
    }

    public override string ToString() =>
        $"{First.File.Layout.Width}x{First.File.Layout.Height}{(Depth > 1 ? $"x{Depth}" : "")}{(Frames > 1 ? $", {Frames} frames" : "")}{(Remark is null ? "" : $", {Remark}")}";

    private string NoteWithoutPositions()
    {
        const string Numbered = "It does not say where its slices lie, so they are in the order of their numbers.";
        if (Slices[0].IsLocated)
            return "Its slices state no positions, so they are ordered and spaced by their slice locations, and the volume has no place.";
        if (IsMeasured || First.Thickness is not { } step)
            return Numbered;
        string source = First.Lenient(DicomTag.SpacingBetweenSlices) != 0 ? "stated spacing" : "thickness";
        return Invariant($"{Numbered} Their {source}, {step:G4} mm, was taken as the step from one to the next.");
    }
}
