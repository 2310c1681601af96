using System.Text.RegularExpressions;
using Filum.Operations.Model;
using Filum.Paths;

namespace Filum.Operations.Catalog;

/// <summary>The options of the <c>filum path</c> commands that say which paths count.</summary>
internal static partial class PathParameters
{
    public static readonly Parameter<int> Length = Parameters.Integer(
        "length",
        "The least length of a path, counted in pixels.",
        new(1),
        required: true
    );

    public static readonly Parameter<GridStep[]> Cones = new(
        "cones",
        ParameterKind.Text,
        "LIST",
        "The directions that paths keep near: by default x,y,xy,x-y in 2D and x,y,z,xyz,xy-z,x-yz,x-y-z in 3D. Since y points down, xy runs down to the right.",
        "a list of directions such as x,y,xy,x-y,z,xyz,xy-z",
        text => Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), ParseCone),
        cones => Array.ConvertAll(cones, NameOf)
    );

    public static readonly Parameter<GridStep[][]> Successors = SuccessorsParameter(required: false);

    public static readonly Parameter<int> Missing = Parameters.Integer(
        "missing",
        "How many of a path's pixels may be missing, to bridge breaks. They are not filled in.",
        new(0),
        0
    );

    public static readonly Parameter<bool> Constrained = Parameters.Flag(
        "constrained",
        "Allow no two steps in a row off the cone's direction, so that paths cannot gain length by zigzagging."
    );

    public static readonly Parameter<int> Gap = Parameters.Integer(
        "gap",
        "Seek paths in the image dilated by this many pixels, which bridges gaps of twice that.",
        new(0),
        0
    );

    public static readonly Parameter<PathBorder> Border = Parameters.Choice<PathBorder>(
        "border",
        "A path that reaches the border counts as it is (ignore, the default), as endless (infinite), twice (compensate), or with a frame of --pad pixels (pad).",
        null
    );

    public static readonly Parameter<int> Pad = Parameters.Integer(
        "pad",
        "The thickness of a frame that belongs to every path. It implies --border pad.",
        new(0)
    );

    public static readonly Parameter<bool> Dark = Parameters.Flag(
        "dark",
        "The structures are darker than their background."
    );

    public static Parameter<GridStep[][]> SuccessorsParameter(bool required) =>
        new(
            "successors",
            ParameterKind.Text,
            "STEPS",
            $"The steps of a path{(required ? "" : ", in place of cones")}, such as \"1,0 1,1\". Lists separated by semicolons apply to successive rows in turn.",
            $"steps X,Y or X,Y,Z separated by spaces, such as \"1,0 1,1\", none of them 0,0 or longer than {Adjacency.MaxStep}",
            ParseSuccessors,
            rows => string.Join("; ", rows.Select(steps => string.Join(' ', steps)))
        )
        {
            IsRequired = required,
        };

    /// <summary>Refuses what cannot go together whatever the image.</summary>
    public static void Check(Arguments arguments)
    {
        if (arguments.IsGiven(Successors) && arguments.IsGiven(Cones))
            throw new UsageException("takes the place of --cones. Give one of them.", Successors);
        if (arguments.IsGiven(Successors) && arguments.Get(Constrained))
        {
            throw new UsageException(
                "keeps paths to a cone's direction, and --successors has none. Give one of them.",
                Constrained
            );
        }
        if (arguments.TryGet(Missing, out int missing) && arguments.TryGet(Length, out int length) && missing >= length)
        {
            throw new UsageException(
                $"must be less than --length: {missing} missing pixels leave nothing of a path of {length}.",
                Missing
            );
        }
        var border = arguments.GetOrChoose(Border, () => arguments.IsGiven(Pad) ? PathBorder.Pad : PathBorder.Ignore);
        if (border == PathBorder.Pad != arguments.IsGiven(Pad))
        {
            throw border == PathBorder.Pad
                ? new UsageException("pad needs --pad N, the thickness of the frame.", Border)
                : new UsageException("applies only with --border pad.", Pad);
        }
    }

    public static PathOptions OptionsOf(OperationContext context)
    {
        var arguments = context.Arguments;
        var size = context.Input.Size;
        GridStep[]? cones = arguments.IsGiven(Successors)
            ? null
            : arguments.GetOrChoose(Cones, () =>
                [.. size.IsVolume ? Adjacency.VolumeDirections : Adjacency.PlaneDirections]
            );
        if (!size.IsVolume && cones?.FirstOrDefault(cone => cone.Z != 0) is { Z: not 0 } deep)
        {
            throw new UsageException(
                $"{NameOf(deep)} needs a volume, and the input is 2D. Its cones are x, y, xy and x-y.",
                Cones
            );
        }
        if (PaddedSamples(context) > ImageSize.MaxCount)
        {
            throw new UsageException(
                $"would make an image of more than {ImageSize.MaxCount} samples. Give a thinner frame, of at most {PathOpening.ThickestFrame(size)}, or --border infinite.",
                Pad
            );
        }
        return new()
        {
            Cones = cones,
            Adjacency = cones is null ? AdjacencyOf(context, Successors) : null,
            Missing = arguments.TryGet(Missing, out int missing) ? missing : 0,
            Constrained = context.Get(Constrained),
            Gap = context.Get(Gap),
            Border = context.Get(Border),
            Pad = arguments.TryGet(Pad, out int pad) ? pad : 0,
        };
    }

    /// <summary>
    /// The reach of paths of a length. It takes one step more to tell whether one can cross the border.
    /// </summary>
    public static Reach ReachOfPaths(Arguments arguments, int length)
    {
        double steps =
            arguments.TryGet(Border, out var border) && border is PathBorder.Infinite or PathBorder.Compensate
                ? length
                : length - 1;
        GridStep[][] rows = arguments.TryGet(Successors, out var given)
            ? given
            :
            [
                [new(1, 1, 1)],
            ];
        return new(Along(step => step.Y), Along(step => step.Z), rows.Length);

        double Along(Func<GridStep, int> axis) =>
            (steps * rows.SelectMany(row => row).Max(step => Math.Abs(axis(step)))) + arguments.Get(Gap);
    }

    public static Adjacency AdjacencyOf(OperationContext context, Parameter<GridStep[][]> parameter)
    {
        var rows = context.Get(parameter);
        if (!context.Input.Size.IsVolume && rows.Any(steps => steps.Any(step => step.Z != 0)))
            throw new UsageException("has a step along z, and the input is 2D.", parameter);
        if (context.Input.Size.IsVolume && rows.Length > 1)
            throw new UsageException("can differ by row only in a 2D image.", parameter);
        return Adjacency.Periodic(rows);
    }

    /// <summary>The samples in a channel and its frame.</summary>
    public static double PaddedSamples(OperationContext context)
    {
        double frame = context.Arguments.TryGet(Pad, out int pad) ? 2.0 * pad : 0;
        var size = context.Input.Size;
        return (size.Width + frame) * (size.Height + frame) * (size.IsVolume ? size.Depth + frame : 1);
    }

    private static GridStep ParseCone(string name)
    {
        var match = ConeName().Match(name.ToLowerInvariant());
        int Sign(int group) =>
            match.Groups[group].Length switch
            {
                0 => 0,
                1 => 1,
                _ => -1,
            };
        return match.Success && name.Length > 0 ? new(Sign(1), Sign(2), Sign(3)) : throw new FormatException();
    }

    private static string NameOf(GridStep cone) =>
        string.Concat(new[] { cone.X, cone.Y, cone.Z }.Zip("xyz", (sign, axis) => sign == 0 ? ""
                : sign < 0 ? $"-{axis}"
                : $"{axis}"));

    private static GridStep[][] ParseSuccessors(string text)
    {
        var rows = Array.ConvertAll(text.Split(';'), row =>
            Array.ConvertAll(row.Split(' ', StringSplitOptions.RemoveEmptyEntries), Step)
        );
        return rows.All(steps => steps.Length > 0 && !steps.Contains(default)) ? rows : throw new FormatException();

        static GridStep Step(string step) =>
            Parameters.List<int>(step, new(-Adjacency.MaxStep, Adjacency.MaxStep), 2, 3) is var parts
                ? new(parts[0], parts[1], parts.ElementAtOrDefault(2))
                : default;
    }

    [GeneratedRegex("^(-?x)?(-?y)?(-?z)?$")]
    private static partial Regex ConeName();
}
