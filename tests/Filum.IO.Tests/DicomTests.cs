using System.Text;
using Filum.IO.Dicom;
using static Filum.IO.Tests.DicomFiles;

namespace Filum.IO.Tests;

public sealed class DicomTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private int files;

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(0, 2, 4, 8, 10)]
    [InlineData(0, 2, 4, 5, 6)]
    [InlineData(0, 1, 3, 4, 5)]
    public void Uneven_or_missing_slices_are_stacked_only_on_request(params int[] heights)
    {
        Add([.. heights.Select(z => Slice(z, (ushort)(10 * z)))]);
        Assert.Contains("uneven steps or missing slices", Refusal(ImageFileProblem.NeedsSeries));

        var even = Read(new() { Series = 0 });
        double step = even.Image.Geometry.Spacing.Z;
        Assert.Equal(heights[^1], step * (even.Image.Size.Depth - 1), 1e-9);
        Assert.Equal(Enumerable.Range(0, even.Image.Size.Depth).Select(z => (float)(10 * z * step)), Heights(even));
        Assert.Contains("interpolated", even.Notes[0]);
        Assert.Null(SlabChecks.Compare(folder.Root, new(1), new() { Series = 0 }));
        Assert.Equal(3, Read(new() { Series = 1 }).Image.Size.Depth);
    }

    [Fact]
    public void One_missing_slice_among_many_is_found()
    {
        Add([.. Enumerable.Range(0, 200).Where(z => z != 198).Select(z => Slice(z, 0))]);
        Assert.Contains("only slices 1 to 198 of 199", Refusal(ImageFileProblem.NeedsSeries));
    }

    [Fact]
    public void Rounded_positions_are_even()
    {
        Add([.. Enumerable.Range(0, 9).Select(z => Slice(Math.Round(0.625 * z, 2), (ushort)z)).Reverse()]);
        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 7, 8], Heights(Read()));
        Assert.Equal(new(0.5, 0.5, 0.625, "mm"), Read().Image.Geometry.Spacing);
        Assert.Empty(Read().Notes);
    }

    [Fact]
    public void Several_series_are_listed_without_the_patient()
    {
        Add(
            Slice(0, 1, (DicomTag.Series, "1.9"), (DicomTag.SeriesNumber, "10"), (DicomTag.SeriesDescription, "Head")),
            Slice(1, 2, (DicomTag.Series, "1.9"), (DicomTag.SeriesNumber, "10"), (DicomTag.SeriesDescription, "Head")),
            Slice(
                0,
                3,
                (DicomTag.SeriesNumber, "2"),
                (DicomTag.SeriesDescription, $"neck of {Name.ToUpperInvariant()}")
            ),
            Slice(0, 4, (DicomTag.Series, "1.3"), (DicomTag.SeriesNumber, "3"), (DicomTag.SeriesDescription, Id))
        );
        string listing = Refusal(ImageFileProblem.NeedsSeries);
        Assert.Contains("--series 2: CT series number 10 'Head', axial, 2x1x2", listing);
        Assert.Equal([1, 2], Heights(Read(new() { Series = 2 })));
        Assert.Equal([3], Heights(Read(new() { Series = 0 })));
        Assert.Contains("no series 3", Refusal(ImageFileProblem.NeedsSeries, new() { Series = 3 }));

        File.WriteAllBytes(folder[$"{Name}.dcm"], Slice(2, 0)[..^2]);
        string said = $"{listing} {Refusal(ImageFileProblem.Unusable)}";
        Assert.Contains("truncated", said);
        Assert.DoesNotContain(Name, said, StringComparison.OrdinalIgnoreCase);
        Assert.DoesNotContain(Id, said);
    }

    [Fact]
    public void Images_of_one_series_are_told_apart_without_any_of_the_patients_ids()
    {
        Add([
            .. from echo in (string[])["1", "2"]
            select Slice(
                0,
                1,
                (DicomTag.EchoNumber, echo),
                (DicomTag.PatientId, "0004711"),
                (DicomTag.OtherPatientIds, "A\\X99"),
                (DicomTag.SopInstance, $"1.{echo}"),
                (DicomTag.SeriesDescription, echo == "1" ? "MRN 4711" : "X99")
            ),
        ]);
        string listing = Refusal(ImageFileProblem.NeedsSeries).Replace(folder.Root, "");
        Assert.Contains("echo 2", listing);
        Assert.DoesNotContain("4711", listing);
        Assert.DoesNotContain("X99", listing);
    }

    [Fact]
    public void Every_other_slice_missing_gets_a_note()
    {
        Add([.. Enumerable.Range(0, 3).Select(z => Slice(4 * z, 0, (DicomTag.SpacingBetweenSlices, "2")))]);
        Assert.Contains("Slices may be missing", Assert.Single(Read().Notes));
    }

    [Fact]
    public void Slices_that_repeat_are_frames_and_copies_are_not()
    {
        Add([
            .. from time in (int[])[2, 1]
            from z in Enumerable.Range(0, 2)
            select Slice(
                z,
                (ushort)((10 * time) + z),
                (DicomTag.TemporalPosition, $"{time}"),
                (DicomTag.SopInstance, $"1.{time}.{z}")
            ),
        ]);
        File.Copy(folder["0"], folder["0 (copy)"]);
        var last = Read(new() { Frame = 1 });
        Assert.Equal(2, last.FrameCount);
        Assert.Equal([20, 21], Heights(last));
        Assert.Contains("copies", last.Notes[0]);

        Add(Slice(2, 0));
        Assert.Contains("more images at some places", Refusal(ImageFileProblem.NeedsSeries));
    }

    [Fact]
    public void Slices_without_positions_follow_their_numbers()
    {
        Add([
            .. ((int[])[3, 1, 2]).Select(number =>
                Slice(
                    0,
                    (ushort)number,
                    (DicomTag.Position, null),
                    (DicomTag.InstanceNumber, $"{number}"),
                    (DicomTag.SliceThickness, "3")
                )
            ),
        ]);
        Assert.Equal([1, 2, 3], Heights(Read()));
        Assert.Equal(3, Read().Image.Geometry.Spacing.Z);
        Assert.Contains("order of their numbers", Assert.Single(Read().Notes));
        Assert.Contains("thickness, 3 mm, was taken as the step", Read().Notes[0]);
    }

    [Fact]
    public void Slices_with_only_locations_are_ordered_spaced_and_checked_by_those()
    {
        Add(Located(4, number: 1), Located(0, number: 2), Located(2, number: 3));
        Assert.Equal([0, 2, 4], Heights(Read()));
        Assert.Equal(2, Read().Image.Geometry.Spacing.Z);
        Assert.Contains("slice locations", Assert.Single(Read().Notes));

        Add(Located(8, number: 4));
        Assert.Contains("missing slices (2 to 4 mm apart)", Refusal(ImageFileProblem.NeedsSeries));
    }

    [Fact]
    public void One_location_for_all_slices_tells_nothing()
    {
        Add(Located(0, number: 1), Located(0, number: 2));
        Assert.Equal(2, Read().Image.Size.Depth);
        Assert.Contains("thickness, 5 mm", Assert.Single(Read().Notes));
    }

    [Theory]
    [InlineData("Müller^Jörg", "ISO_IR 100", "MUELLER head", false)]
    [InlineData("Müller^Jörg", "ISO_IR 100", "Muller head", false)]
    [InlineData("Müller^Jörg", "ISO_IR 192", "joerg", false)]
    [InlineData("MUELLER", "", "Muller", false)]
    [InlineData("Weiß-Åberg", "ISO_IR 100", "WEISS", false)]
    [InlineData("Weiß-Åberg", "ISO_IR 100", "Aaberg", false)]
    [InlineData("Dvořák", "ISO_IR 101", "Dvorak", false)]
    [InlineData("Öz", "ISO_IR 192", "OEZ head", false)]
    [InlineData("O'Brien", "", "OBRIEN", false)]
    [InlineData("Иванов", "ISO_IR 144", "Iwanoff", false)]
    [InlineData("Doe", "", "q 778812", false)]
    [InlineData("Doe", "", "q 778-812", false)]
    [InlineData("Doe", "", "q 78812", false)]
    [InlineData("Müller^Sue", "ISO_IR 100", "Subtraction 0.625 B70", true)]
    [InlineData("Yamada=山田", "ISO_IR 192", "Head", true)]
    public void Other_spellings_of_a_name_and_parts_of_an_id_are_not_listed(
        string name,
        string characterSet,
        string description,
        bool isShown
    )
    {
        var encoding = characterSet switch
        {
            "ISO_IR 192" => Encoding.UTF8,
            "ISO_IR 101" => CodePagesEncodingProvider.Instance.GetEncoding("iso-8859-2")!,
            "ISO_IR 144" => CodePagesEncodingProvider.Instance.GetEncoding("iso-8859-5")!,
            _ => Encoding.Latin1,
        };
        Add([
            .. from series in (string[])["1.1", "1.2"]
            select Slice(
                0,
                0,
                (DicomTag.CharacterSet, characterSet),
                (DicomTag.PatientName, Encoding.Latin1.GetString(encoding.GetBytes(name))),
                (DicomTag.PatientId, "MRN778812"),
                (DicomTag.Series, series),
                (DicomTag.SeriesDescription, description)
            ),
        ]);
        string expected = isShown ? $"CT series '{description}', axial" : "CT series, axial";
        Assert.Contains(expected, Refusal(ImageFileProblem.NeedsSeries));
    }

    [Theory]
    [InlineData("Mueller.dcm", true)]
    [InlineData("scan-0778812.dcm", true)]
    [InlineData("1.2.840.99778812345.dcm", false)]
    public void A_path_names_the_patient_in_any_spelling(string name, bool tells)
    {
        File.WriteAllBytes(
            folder[name],
            Slice(0, 0, (DicomTag.PatientName, "Müller"), (DicomTag.PatientId, "MRN778812"))
        );
        Assert.Equal(tells, DicomFolder.NamesPatient(folder[name], typed: folder.Root));
        Assert.False(DicomFolder.NamesPatient(folder[name], typed: folder[name]));
    }

    [Fact]
    public void A_disc_is_searched_and_an_output_among_slices_is_left_out()
    {
        Directory.CreateDirectory(folder["DICOM/P/S"]);
        File.WriteAllBytes(folder["DICOMDIR"], Slice(0, 0, (DicomTag.Pixels, null), (DicomTag.BitsAllocated, null)));
        for (int z = 0; z < 2; z++)
            File.WriteAllBytes(folder[$"DICOM/P/S/{z}"], Slice(z, (ushort)z));
        ImageFile.Write(folder["DICOM/P/S/mask.nii"], new Image<byte>(2, 1));
        Assert.Equal([0, 1], Heights(Read()));
        Assert.Contains("left out: 1", Assert.Single(ImageFile.Read(folder["DICOM/P/S"]).Notes));
    }

    [Theory]
    [InlineData(".4.80", "JPEG-LS")]
    [InlineData(".4.201", "HTJ2K")]
    [InlineData(".4.102", "MPEG")]
    [InlineData(".1.99", "Deflate")]
    [InlineData(".4.55", "retired")]
    [InlineData(".77", "1.2.840.10008.1.2.77")]
    public void Other_compressions_are_refused_by_name(string ending, string name) =>
        folder.Refuses(Slice(0, 0, (DicomTag.TransferSyntax, TransferSyntax.Implicit + ending)), name);

    [Fact]
    public void What_cannot_be_read_is_named()
    {
        folder.Refuses(Slice(0, 0, (DicomTag.ImageType, @"ORIGINAL\PRIMARY\M\MOSAIC")), "mosaic");
        folder.Refuses(Slice(0, 0, (DicomTag.Frames, "2000000000")), "holds the pixels of 1");
        folder.Refuses(Slice(0, 0, (DicomTag.Pixels, null)), "before its pixels");
        folder.Refuses(Slice(0, 0, (DicomTag.PixelSpacing, "0,5")), "PixelSpacing is no number");
        byte[] level =
        [
            .. Element(DicomTag.SharedGroups, "", uint.MaxValue),
            .. Element(DicomTag.Item, "", uint.MaxValue),
        ];
        folder.Refuses(
            [.. Slice(0, 0)[..132], .. Enumerable.Repeat(level, 10_000).SelectMany(bytes => bytes)],
            "nested"
        );
    }

    private static byte[] Located(ushort location, int number) =>
        Slice(
            0,
            location,
            (DicomTag.Position, null),
            (DicomTag.SliceLocation, $"{location}"),
            (DicomTag.InstanceNumber, $"{number}"),
            (DicomTag.SliceThickness, "5")
        );

    private static IEnumerable<float> Heights(LoadedImage loaded) =>
        loaded.Image.Values().Chunk(2).Select(row => row[0]);

    private void Add(params byte[][] slices) =>
        Array.ForEach(slices, slice => File.WriteAllBytes(folder[$"{files++}"], slice));

    private LoadedImage Read(ReadOptions? options = null) => ImageFile.Read(folder.Root, options);

    private string Refusal(ImageFileProblem problem, ReadOptions? options = null)
    {
        var error = Assert.Throws<ImageFileException>(() => Read(options));
        Assert.Equal(problem, error.Problem);
        return error.Cause;
    }
}
