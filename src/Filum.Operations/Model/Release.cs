namespace Filum.Operations.Model;

/// <summary>This release of Filum.</summary>
public static class Release
{
    /// <summary>Its version, such as <c>1.2.3</c>.</summary>
    public static string Version => typeof(Release).Assembly.GetName().Version?.ToString(3) ?? "unknown";
}
