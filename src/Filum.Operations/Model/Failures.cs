namespace Filum.Operations.Model;

/// <summary>An option is wrong, missing, or does not suit the input. The message names it and the way out.</summary>
/// <param name="message">A line or two for the user.</param>
/// <param name="parameter">The parameter at fault, if it is one.</param>
public sealed class UsageException(string message, Parameter? parameter = null)
    : Exception(parameter is null ? message : $"--{parameter.Name} {message}")
{
    /// <summary>The parameter at fault, if it is one.</summary>
    public Parameter? Parameter { get; } = parameter;

    /// <summary>The message without the parameter's name in front.</summary>
    public string Complaint { get; } = message;
}

/// <summary>Puts failures into words for the user.</summary>
public static class Failures
{
    /// <summary>
    /// A line or two, never a stack trace. Null for a fault in Filum while <c>FILUM_DEBUG</c> is set, which is then to
    /// be let through.
    /// </summary>
    public static string? Describe(Exception exception) =>
        exception switch
        {
            UsageException or RecipeException or IOException or UnauthorizedAccessException => exception.Message,
            OutOfMemoryException =>
                "there is not enough memory for this image with these options. Nothing was written.",
            _ when Environment.GetEnvironmentVariable("FILUM_DEBUG") is not null => null,
            _ =>
                $"a fault in Filum ({exception.GetType().Name}: {exception.Message}). Please report it; FILUM_DEBUG=1 shows where it happened.",
        };
}

/// <summary>An image was read but cannot be used. Whoever runs the operation adds the file's name.</summary>
/// <param name="message">The cause and the way out.</param>
/// <param name="source">The parameter that named the image, or null for the input.</param>
public sealed class UnusableImageException(string message, InputParameter? source = null) : Exception(message)
{
    /// <summary>The parameter that named the image, or null for the input.</summary>
    public InputParameter? Parameter { get; } = source;
}

/// <summary>A recipe is wrong. The message names the step, and the nearest valid name.</summary>
/// <param name="message">A line or two for the user.</param>
/// <param name="step">The step at fault, counted from 1, if it is one.</param>
/// <param name="key">Its key at fault, if it is one.</param>
public sealed class RecipeException(string message, int? step = null, string? key = null) : Exception(message)
{
    /// <summary>The step at fault, counted from 1, if it is one.</summary>
    public int? Step { get; } = step;

    /// <summary>Its key at fault, if it is one.</summary>
    public string? Key { get; } = key;
}
