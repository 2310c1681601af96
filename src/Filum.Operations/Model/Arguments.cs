namespace Filum.Operations.Model;

/// <summary>The options of one run of an operation.</summary>
public sealed class Arguments : OptionValues
{
    /// <summary>
    /// Checks the texts of the options that were given, each alone and all together, and fills in the defaults.
    /// </summary>
    /// <exception cref="UsageException">An option is unknown, wrong or missing.</exception>
    public Arguments(Operation operation, IReadOnlyDictionary<string, string> texts)
        : base(operation.Name, operation.AllParameters, texts)
    {
        Operation = operation;
        operation.Check(this);
    }

    /// <summary>The operation that they are for.</summary>
    public Operation Operation { get; }

    /// <summary>The same options for another run, with no automatic value chosen yet.</summary>
    public Arguments Fresh() => new(Operation, Texts);
}
