using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>What a row of a study is of: an input, or one of its frames and channels.</summary>
internal sealed record StudyItem(string Input, InputPart Part = default)
{
    /// <summary>A short name for its own files.</summary>
    public string Key => Study.Hash(Part.IsWhole ? Input : $"{Input}\0{Part}")[..20];

    public override string ToString() => $"{Input}{Part}";
}
