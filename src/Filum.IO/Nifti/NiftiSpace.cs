using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using static Filum.IO.Nifti.NiftiHeader;

namespace Filum.IO.Nifti;

/// <summary>
/// The geometry in a NIfTI header: pixdim and its unit, the sform (a matrix) and the qform (a rotation and an offset).
/// </summary>
internal static class NiftiSpace
{
    private const int ScannerCode = 1;

    private static readonly string?[] UnitNames = [null, "m", "mm", "um"];

    /// <summary>The sform if there is one, else the qform, else pixdim alone.</summary>
    public static Geometry Read(InputFile file, NiftiHeader header, ImageSize size)
    {
        double[] pixDim = [.. Enumerable.Range(1, 3).Select(axis => header.Decimal(PixDim, axis))];
        if (header.IsAnalyze)
        {
            file.Note(
                "Analyze 7.5 does not say reliably where the image lies or which side is left, so only its spacing was kept."
            );
            return new(size, Grids.SpacingOf(file, size, pixDim, null));
        }

        string? unit = UnitNames.ElementAtOrDefault((int)(header.Integer(UnitCodes) & 7));
        double[] usable = [.. pixDim.Select(distance => Units.IsDistance(Math.Abs(distance)) ? Math.Abs(distance) : 1)];
        var stated = new Spacing(usable[0], usable[1], usable[2], unit);
        bool hasSForm = header.Integer(SFormCode) > 0;
        bool hasQForm = header.Integer(QFormCode) > 0;
        var sForm = hasSForm ? ReadSForm(header, size, stated) : null;
        var qForm = hasQForm ? ReadQForm(header, size, stated) : null;
        if (hasSForm && sForm is null)
            file.Note("The file's sform was ignored, because it is no usable affine.");
        if (hasQForm && qForm is null)
            file.Note("The file's qform was ignored, because it is no usable affine.");
        if (sForm is not null && qForm is not null && IsMirrored(sForm.Placement!) != IsMirrored(qForm.Placement!))
        {
            file.Note(
                "The file's qform is a mirror image of its sform, so programs disagree on which side is left. The sform was taken."
            );
        }

        var geometry = sForm ?? (qForm ?? new(size)) with { Spacing = Grids.SpacingOf(file, size, pixDim, unit) };
        if (sForm is not null)
            Grids.NoteOverruled(file, sForm, stated, "pixdim");
        return geometry.Placement is { } placement
            ? geometry with
            {
                Placement = placement with { Source = new Source(header, sForm, qForm) },
            }
            : geometry;
    }

    /// <summary>The geometry in meters, millimeters, micrometers or no unit.</summary>
    public static Geometry InKnownUnit(Geometry geometry) =>
        Units.Normalize(geometry.Spacing.Unit) switch
        {
            var unit and ("m" or "mm" or "um") => Grids.InUnit(geometry, unit),
            "pm" or "angstrom" or "nm" => Grids.InUnit(geometry, "um"),
            _ => Grids.InUnit(geometry, "mm"),
        };

    /// <summary>Sets a geometry whose unit is known.</summary>
    public static void Write(NiftiHeader header, Geometry geometry)
    {
        header.Set(UnitCodes, Array.IndexOf(UnitNames, geometry.Spacing.Unit));
        SetPixDim(header, geometry.Spacing);
        if (geometry.Placement is not { } placement)
            return;
        if (placement.Source is not Source source)
        {
            WriteSForm(header, geometry, ScannerCode);
            WriteQForm(header, geometry, ScannerCode);
        }
        else if (
            placement == source.Taken.Placement
            && Grids.Distances(geometry.Spacing).SequenceEqual(Grids.Distances(source.Taken.Spacing))
        )
        {
            CopyForms(source, header);
        }
        else
        {
            long sCode = source.Header.Integer(SFormCode);
            long qCode = source.Header.Integer(QFormCode);
            bool wroteQForm =
                source.QForm is not null
                && Follow(source.QForm, source.Taken, geometry) is { } moved
                && WriteQForm(header, moved, qCode);
            if (source.SForm is not null || !wroteQForm)
                WriteSForm(header, geometry, source.SForm is null ? qCode : sCode);
        }
    }

    private static bool IsMirrored(Placement placement) =>
        Grids.Handedness(placement.XAxis, placement.YAxis, placement.ZAxis) < 0;

    private static Geometry? ReadSForm(NiftiHeader header, ImageSize size, Spacing stated)
    {
        WorldVector Column(int index) =>
            new(header.Decimal(SForm, index), header.Decimal(SForm, 4 + index), header.Decimal(SForm, 8 + index));
        return Grids.FromSteps(size, Column(3), [Column(0), Column(1), Column(2)], stated);
    }

    private static Geometry? ReadQForm(NiftiHeader header, ImageSize size, Spacing stated)
    {
        var origin = new WorldVector(
            header.Decimal(Quaternion, 3),
            header.Decimal(Quaternion, 4),
            header.Decimal(Quaternion, 5)
        );
        if (
            Rotations.ToAxes(new(header.Real(Quaternion, 0), header.Real(Quaternion, 1), header.Real(Quaternion, 2)))
                is not var (x, y, z)
            || !double.IsFinite(origin.Length)
        )
        {
            return null;
        }
        return new(size, stated) { Placement = new(origin, x, y, header.Real(PixDim) < 0 ? z * -1 : z) };
    }

    private static void CopyForms(Source source, NiftiHeader header)
    {
        if (source.QForm is not null)
        {
            header.Set(QFormCode, source.Header.Integer(QFormCode));
            header.SetReal(PixDim, source.Header.Real(PixDim) < 0 ? -1 : 1);
            SetPixDim(header, source.QForm.Spacing);
            for (int i = 0; i < 6; i++)
                header.SetReal(Quaternion, source.Header.Real(Quaternion, i), i);
        }

        if (source.SForm is not null)
        {
            header.Set(SFormCode, source.Header.Integer(SFormCode));
            for (int i = 0; i < 12; i++)
                header.SetReal(SForm, source.Header.Real(SForm, i), i);
        }
    }

    /// <summary>
    /// Another form of the input, after the change of grid that made <paramref name="now"/> of the form that was taken.
    /// </summary>
    private static Geometry? Follow(Geometry other, Geometry taken, Geometry now)
    {
        var from = Grids.Steps(taken.Placement!, taken.Spacing);
        var to = Grids.Steps(other.Placement!, other.Spacing);
        var origin = other.Placement!.Origin + Map(now.Placement!.Origin - taken.Placement!.Origin);
        return Grids.FromSteps(now.Size, origin, [.. Grids.Steps(now.Placement, now.Spacing).Select(Map)], now.Spacing);

        // Cramer's rule gives a vector in samples of the input.
        WorldVector Map(WorldVector vector) =>
            (
                (to[0] * Grids.Handedness(vector, from[1], from[2]))
                + (to[1] * Grids.Handedness(from[0], vector, from[2]))
                + (to[2] * Grids.Handedness(from[0], from[1], vector))
            ) / Grids.Handedness(from[0], from[1], from[2]);
    }

    private static void WriteSForm(NiftiHeader header, Geometry geometry, long code)
    {
        header.Set(SFormCode, code);
        foreach (var (index, value) in geometry.Affine()!.Index())
            header.SetReal(SForm, value, index);
    }

    /// <summary>Sets the qform, unless the axes are sheared, which it cannot say.</summary>
    private static bool WriteQForm(NiftiHeader header, Geometry geometry, long code)
    {
        var placement = geometry.Placement!;
        int mirror = IsMirrored(placement) ? -1 : 1;
        if (Rotations.FromAxes(placement.XAxis, placement.YAxis, placement.ZAxis * mirror) is not { } rotation)
            return false;
        header.Set(QFormCode, code);
        header.SetReal(PixDim, mirror);
        SetPixDim(header, geometry.Spacing);
        foreach (
            var (index, value) in HeaderText
                .Components(rotation)
                .Concat(HeaderText.Components(placement.Origin))
                .Index()
        )
        {
            header.SetReal(Quaternion, value + 0.0, index);
        }
        return true;
    }

    private static void SetPixDim(NiftiHeader header, Spacing spacing)
    {
        foreach (var (index, distance) in Grids.Distances(spacing).Index())
            header.SetReal(PixDim, distance, index + 1);
    }

    /// <summary>The header that a placement came from, and those of its forms that are usable.</summary>
    internal sealed record Source(NiftiHeader Header, Geometry? SForm, Geometry? QForm)
    {
        public Geometry Taken => (SForm ?? QForm)!;
    }
}
