using Filum.Classical;
using Filum.IO;
using Filum.Tensors;

namespace Filum.Cli.Tests;

public class MatrixCommandTests : CommandTest
{
    public static MatrixField Field { get; } =
        MatrixField.Of(
            new MatrixField(
                new(new(5, 4, 3)),
                Enumerable
                    .Range(0, 60)
                    .Select(i => new SymmetricMatrix(
                        2 + Math.Sin(i),
                        0.1,
                        0.2 * Math.Cos(i),
                        2 + Math.Cos(3 * i),
                        0.3,
                        1.5
                    ))
            ).ToImage()
        );

    [Theory]
    [InlineData("in.nii", EntryOrder.Upper, "out.nrrd", "")]
    [InlineData("in.nrrd", EntryOrder.Lower, "out.nii.gz", "")]
    [InlineData("in.nii", EntryOrder.Full, "out.npy", "")]
    [InlineData("in.npy", EntryOrder.Full, "out.nrrd", "")]
    [InlineData("in.npy", EntryOrder.Upper, "out.nii", "")]
    [InlineData("in.npy", EntryOrder.Lower, "out.nrrd", "--order lower")]
    [InlineData("in.mha", EntryOrder.Diagonal, "out.nii", "--order diagonal")]
    public void The_entries_keep_their_meaning_from_any_format_to_any_other(
        string input,
        EntryOrder order,
        string output,
        string options
    )
    {
        Save(input, Field.ToImage(order));
        Succeed($"matrix close @{input} --method ellipsoid {options} -o @{output}");
        var expected = MatrixMorphology.Close(Field, StructuringElement.Disk(1), MatrixMethod.Ellipsoid).ToImage();
        Assert.All(expected.Channels.Zip(Load(output).Rearranged(EntryOrder.Upper).Channels), pair =>
            Laws.Equal(pair.First, pair.Second)
        );
    }

    [Fact]
    public void Converting_to_a_format_that_states_no_order_gives_the_one_that_is_read()
    {
        Save("in.nii", Field.ToImage());
        Succeed("convert @in.nii -o @plain.tif");
        Assert.All(Field.ToImage().Channels.Zip(Load("plain.tif").Channels), pair =>
            Laws.Equal(pair.First, pair.Second)
        );
    }

    [Fact]
    public void An_order_that_is_not_stated_is_named_and_doubted()
    {
        Save("lower.npy", Field.ToImage(EntryOrder.Lower));
        string notes = Succeed("matrix dilate @lower.npy -o @out.npy");
        Assert.Contains("read as xx, xy, xz, yy, yz, zz", notes);
        Assert.Contains("--order lower", notes);
    }

    [Fact]
    public void A_masked_voxel_takes_no_part_and_keeps_its_values()
    {
        float[][] channels =
        [
            [1, 0, 1],
            [1, 9, 2],
            [0, 0, 0],
            [1, 9, 2],
        ];
        Save(
            "in.nrrd",
            new MultichannelImage(channels.Select(values => new Image<float>(values, 3, 1)))
            {
                Matrices = new(2, EntryOrder.Upper, HasMask: true),
            }
        );
        Succeed("matrix dilate @in.nrrd --radius 2 -o @out.nrrd");
        Assert.Equal(
            [
                [1, 0, 1],
                [2, 9, 2],
                [0, 0, 0],
                [2, 9, 2],
            ],
            Load("out.nrrd").Channels.Select(channel => channel.Values())
        );
    }

    [Fact]
    public void What_is_not_a_field_of_symmetric_matrices_is_refused()
    {
        Save("photo.png", Photo);
        Fail(1, "matrix dilate @photo.png -o @out.nii", "1 channel", "3 or 4");
        Save(
            "skew.npy",
            new MultichannelImage(new[] { 1f, 2, 3, 4 }.Select(value => new Image<float>(new[] { value }, 1, 1)))
            {
                Matrices = new(2, EntryOrder.Full),
            }
        );
        Fail(1, "matrix dilate @skew.npy -o @out.nii", "not symmetric");
    }

    [Fact]
    public void Real_tensors_run_and_the_ellipsoid_offers_a_floor()
    {
        string brain = Folders.Shared("data/dti/brain-tensors.nii"),
            helix = Folders.Shared("data/dti/helix.nrrd");
        Fail(1, $"matrix open \"{brain}\" --method ellipsoid -o @out.nii", "28 of the 1000", "--floor");
        foreach (string input in new[] { $"\"{brain}\" --floor 1e-5", $"\"{helix}\"" })
        {
            Succeed($"matrix open {input} --method ellipsoid -o @out.nii");
            Assert.Equal(0, MatrixField.Of(Load("out.nii")).CountNotPositiveDefinite());
        }

        Succeed($"matrix dilate \"{brain}\" -o @out.nii");
        MatrixField before = MatrixField.Of(ImageFile.Read(brain).Image),
            after = MatrixField.Of(Load("out.nii"));
        Assert.True(after[4, 5, 6].IsConeAbove(before[4, 5, 7], 1e-9));
        Assert.Equal(before.Geometry, after.Geometry);
    }

    [Fact]
    public void An_ellipse_is_long_along_the_greatest_eigenvalue()
    {
        Save("one.nrrd", new MatrixField(new(new(1, 1)), [new(1, 0.9, 1)]).ToImage());
        Succeed("matrix ellipses @one.nrrd --cell 41 -o @one.png");
        var picture = Load("one.png").ToGray().AsFloat();
        Assert.Equal((true, false), (picture[30, 30] > 0, picture[30, 10] > 0));
    }
}
