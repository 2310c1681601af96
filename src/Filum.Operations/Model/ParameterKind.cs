namespace Filum.Operations.Model;

/// <summary>What a parameter's value is. The page's controls and the recipes' schema follow from it.</summary>
public enum ParameterKind
{
    /// <summary>Given or not.</summary>
    Flag,

    /// <summary>One of <see cref="Parameter.Choices"/>.</summary>
    Choice,

    /// <summary>A whole number.</summary>
    WholeNumber,

    /// <summary>One whole number or more.</summary>
    WholeNumbers,

    /// <summary>A whole number, or <c>inf</c>.</summary>
    Steps,

    /// <summary>A number.</summary>
    Number,

    /// <summary>One number or more.</summary>
    Numbers,

    /// <summary>A number in the units of the input's samples.</summary>
    Level,

    /// <summary>What stands in for a missing sample.</summary>
    Replacement,

    /// <summary>The least and the greatest of something.</summary>
    Range,

    /// <summary>A place in the image: x, y and perhaps z.</summary>
    Position,

    /// <summary>Several places.</summary>
    Positions,

    /// <summary>A number for each axis, such as a spacing or a size.</summary>
    PerAxis,

    /// <summary>An amount of memory, such as <c>2G</c>.</summary>
    Bytes,

    /// <summary>A <see cref="ChannelChoice"/>.</summary>
    Channel,

    /// <summary>A text in a form of its own, which the help gives.</summary>
    Text,

    /// <summary>An <see cref="InputParameter"/>.</summary>
    Input,

    /// <summary>An <see cref="OutputParameter"/>.</summary>
    Output,
}
