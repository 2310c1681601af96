using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>What makes a drawn tree hard to measure.</summary>
[Flags]
public enum Flaws
{
    None = 0,
    Beads = 1,
    Tapers = 2,
    RoughEdges = 4,

    /// <summary>Drawn out 2 to 4 times along z.</summary>
    Blur = 8,

    /// <summary>Slices that are twice as thick as a pixel is wide.</summary>
    ThickSlices = 16,
    All = 31,
}

/// <summary>A tree of bent branches that keep apart, drawn with a round pen, whose sizes are known.</summary>
internal sealed class RandomTree
{
    private const int Forks = 4;
    private const double Step = 0.5;
    private const double Clearance = 5;

    private readonly Random random;
    private readonly bool isVolume;
    private readonly Flaws flaws;
    private readonly double blur;
    private readonly List<Dab[]> branches = [];

    public RandomTree(Random random, bool isVolume, Flaws flaws)
    {
        this.random = random;
        this.isVolume = isVolume;
        this.flaws = flaws;
        blur = isVolume && flaws.HasFlag(Flaws.Blur) ? Between(2, 4) : 1;
        branches.Add(Grow(new(default, Between(3, 5)), Across(new(0, 0, 1), flat: true), 1));
        List<Dab[]> leaves = [branches[0]];
        for (int tries = 0; Junctions < Forks && tries < 500; tries++)
        {
            var parent = leaves[random.Next(leaves.Count)];
            var ahead = (parent[^1].Place - parent[^2].Place).Unit;
            var side = Across(ahead, flat: !isVolume);
            double opening = double.DegreesToRadians(Between(45, 110));
            double turn = opening * Between(0, 0.5);
            Dab[][] children =
            [
                Grow(parent[^1], (ahead * Math.Cos(turn)) + (side * Math.Sin(turn)), Between(0.85, 1)),
                Grow(
                    parent[^1],
                    (ahead * Math.Cos(opening - turn)) - (side * Math.Sin(opening - turn)),
                    Between(0.6, 1)
                ),
            ];
            if (
                children.Any(child => branches.Any(other => Touch(child, other, other == parent)))
                || Touch(children[0], children[1], true)
            )
            {
                continue;
            }
            branches.AddRange(children);
            leaves.Remove(parent);
            leaves.AddRange(children);
            Junctions++;
        }

        foreach (var branch in branches)
            Spoil(branch, leaves.Contains(branch));
        Mask = Draw();
    }

    public Image<byte> Mask { get; }

    public int Junctions { get; }

    public double Length => branches.Sum(branch => (branch.Length - 1) * Step);

    /// <summary>The mean width of the pen, which blur widens by how level the branch is.</summary>
    public double Width =>
        branches
            .SelectMany(branch =>
                branch.Zip(branch.Skip(1), (a, b) =>
                    2 * a.Radius * Math.Sqrt(blur * Unblurred(b.Place - a.Place).Length / Step)
                )
            )
            .Average();

    private double Between(double least, double most) => least + ((most - least) * random.NextDouble());

    private Vec Across(Vec direction, bool flat)
    {
        if (flat && direction.Z == 0)
            return new Vec(-direction.Y, direction.X, 0) * random.Pick(-1, 1);
        return direction.Cross(new(Between(-1, 1), Between(-1, 1), Between(-1, 1))).Unit;
    }

    private Vec Unblurred(Vec step) => step with { Z = step.Z / blur };

    private Dab[] Grow(Dab start, Vec direction, double thinner)
    {
        var dabs = new Dab[(int)(Between(45, 75) / Step)];
        var bend = Across(direction, flat: !isVolume) * (Step * Between(0, 1.0 / 80));
        dabs[0] = start with { Radius = Math.Max(1.7, start.Radius * thinner) };
        for (int i = 1; i < dabs.Length; i++)
        {
            dabs[i] = dabs[i - 1] with { Place = dabs[i - 1].Place + (direction * Step) };
            direction = (direction + bend).Unit;
        }

        return dabs;
    }

    /// <summary>Branches that share a junction must have parted by their middles.</summary>
    private bool Touch(Dab[] one, Dab[] other, bool shareJunction) =>
        one.Skip(shareJunction ? one.Length / 2 : 0)
            .Where((_, i) => i % 4 == 0)
            .Any(a => other.Any(b => Unblurred(a.Place - b.Place).Length < (1.5 * (a.Radius + b.Radius)) + Clearance));

    private void Spoil(Dab[] branch, bool isLeaf)
    {
        if (isLeaf && flaws.HasFlag(Flaws.Tapers))
        {
            double tip = isVolume && flaws.HasFlag(Flaws.ThickSlices) ? 1.3 : 1;
            for (int i = 0; i < branch.Length; i++)
                branch[i].Radius = double.Lerp(branch[i].Radius, tip, Math.Max(0, (2.0 * i / branch.Length) - 1));
        }

        if (flaws.HasFlag(Flaws.Beads))
            branch[(int)(branch.Length * Between(0.5, 0.75))].Radius *= Between(1.5, 2.2);
    }

    private Image<byte> Draw()
    {
        var spacing = new Spacing(1, 1, isVolume && flaws.HasFlag(Flaws.ThickSlices) ? 2 : 1);
        var dabs = branches.SelectMany(branch => branch).ToList();

        // Bumps on the outline, of which none is a hole or an island.
        if (flaws.HasFlag(Flaws.RoughEdges))
        {
            foreach (var dab in dabs.Where(dab => dab.Radius > 1.5 && random.Next(isVolume ? 2 : 6) == 0).ToList())
            {
                var outward = new Vec(Between(-1, 1), Between(-1, 1), isVolume ? Between(-1, 1) : 0).Unit;
                dabs.Add(new(dab.Place + (outward.Times(new(1, 1, blur)) * (dab.Radius - 0.8)), Between(1.2, 1.9)));
            }
        }

        var pen = new Vec(1, 1, isVolume ? blur : 0);
        var margin = new Vec(Between(2, 3), Between(2, 3), isVolume ? Between(3, 5) : 0);
        var low = Vec.Of(axis => dabs.Min(dab => dab.Place[axis] - (dab.Radius * pen[axis]))) - margin;
        var high = Vec.Of(axis => dabs.Max(dab => dab.Place[axis] + (dab.Radius * pen[axis]))) + margin - low;
        var mask = new Image<byte>(
            new Geometry(new((int)high.X + 1, (int)high.Y + 1, (int)(high.Z / spacing.Z) + 1), spacing)
        );
        foreach (var (place, radius) in dabs)
        {
            var center = place - low;
            var from = center - (pen * radius);
            var to = center + (pen * radius);
            for (int z = (int)Math.Ceiling(from.Z / spacing.Z); z * spacing.Z <= to.Z; z++)
            {
                for (int y = (int)from.Y; y <= to.Y; y++)
                {
                    for (int x = (int)from.X; x <= to.X; x++)
                    {
                        if (Unblurred(new Vec(x, y, z * spacing.Z) - center).Length <= radius)
                            mask[x, y, z] = byte.MaxValue;
                    }
                }
            }
        }

        return mask;
    }

    private record struct Dab(Vec Place, double Radius);
}
