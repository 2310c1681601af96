using Filum.Segmentation;

namespace Filum.Tests.Segmentation;

/// <summary>The scores against their textbook formulas.</summary>
public class EvaluationTests
{
    [Fact]
    public void Scores_count_inside_the_field_of_view_with_any_tolerance() => Laws.ForSeeds(40, random =>
        {
            var size = random.Pick<ImageSize>(new(19, 13), new(7, 6, 5));
            Image<byte> Sparse(double share) =>
                TestImages.Of<byte>(size, (_, _, _) => random.NextDouble() < share ? random.Next(1, 256) : 0);
            var (mask, truth, view, tolerance) = (Sparse(0.15), Sparse(0.2), Sparse(0.8), random.Pick(0, 1, 1.5));
            int[] seen = [.. Enumerable.Range(0, (int)size.Count).Where(i => view.Samples[i] != 0)],
                found = [.. seen.Where(i => mask.Samples[i] != 0)],
                real = [.. seen.Where(i => truth.Samples[i] != 0)];
            bool Near(int a, int b) =>
                (size.PositionOf(a), size.PositionOf(b)) is var (p, q)
                && Math.Pow(p.X - q.X, 2) + Math.Pow(p.Y - q.Y, 2) + Math.Pow(p.Z - q.Z, 2) <= tolerance * tolerance;
            double fp = found.Count(a => !real.Any(b => Near(a, b))),
                fn = real.Count(a => !found.Any(b => Near(a, b))),
                tp = real.Length - fn,
                n = seen.Length,
                tn = n - tp - fp - fn;
            double accuracy = (tp + tn) / n,
                chance = (((tp + fp) * (tp + fn)) + ((tn + fn) * (tn + fp))) / (n * n),
                precision = 1 - (fp / found.Length),
                recall = tp / (tp + fn);

            var scores = Evaluation.Score(mask, truth, view, tolerance);
            Assert.Equal(
                [
                    recall,
                    tn / (tn + fp),
                    accuracy,
                    (accuracy - chance) / (1 - chance),
                    precision,
                    2 / ((1 / precision) + (1 / recall)),
                    ((tp * tn) - (fp * fn)) / Math.Sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)),
                ],
                new[]
                {
                    scores.Sensitivity,
                    scores.Specificity,
                    scores.Accuracy,
                    scores.Kappa,
                    scores.Precision,
                    scores.F1,
                    scores.Mcc,
                },
                (a, b) => Math.Abs(a - b) < 1e-12
            );

            var response = TestImages.Of<short>(size, (_, _, _) => random.Next(-3, 4));
            Assert.Equal(
                real.SelectMany(a =>
                        seen.Except(real).Select(b => (1 + Math.Sign(response.Samples[a] - response.Samples[b])) / 2.0)
                    )
                    .Average(),
                Evaluation.Auc(response, truth, view),
                1e-12
            );
        });

    [Fact]
    public void The_error_picture_has_the_papers_colors()
    {
        var picture = Evaluation.ErrorPicture(
            new Image<byte>(new byte[] { 1, 0, 1, 0 }, 4, 1),
            new Image<byte>(new byte[] { 9, 0, 0, 9 }, 4, 1)
        );
        Assert.Equal(
            [
                [0, 255, 0, 255],
                [0, 255, 255, 0],
                [0, 255, 255, 0],
            ],
            picture.Channels.Select(channel => channel.Values())
        );
    }

    [Fact]
    public void Empty_masks_leave_scores_undefined_and_unequal_ones_are_refused()
    {
        var scores = Evaluation.Score(new Image<byte>(4, 3), new Image<byte>(4, 3));
        Assert.Equal((1, double.NaN, double.NaN), (scores.Accuracy, scores.Sensitivity, scores.F1));
        Assert.Contains(
            "3x4",
            Assert
                .Throws<ArgumentException>(() => Evaluation.Score(new Image<byte>(4, 3), new Image<byte>(3, 4)))
                .Message
        );
    }
}
