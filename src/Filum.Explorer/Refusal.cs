namespace Filum.Explorer;

/// <summary>A request cannot be met. The message is for the user.</summary>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    /// <summary>The status of the answer.</summary>
    public int Status { get; } = status;
}
