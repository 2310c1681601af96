using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>Limits that depend on the input, and so are the library's to find.</summary>
internal static class SizeLimits
{
    /// <summary>Does some work, and blames an option where the library refuses the argument of its name.</summary>
    public static T Blaming<T>(Parameter[] options, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentOutOfRangeException exception)
            when (Array.Find(options, option => option.Name == exception.ParamName) is { } blamed)
        {
            throw new UsageException($"asks too much: {Sentence.Continue(exception)}", blamed);
        }
    }
}
