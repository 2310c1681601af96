using System.Globalization;
using Filum.Graphs;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>--steps</c>, on any kind of graph.</summary>
internal static class StepsParameter
{
    public static Parameter<int> Of(string help, int standard) =>
        new(
            "steps",
            ParameterKind.Steps,
            "N|inf",
            $"{help} inf goes on until nothing changes.",
            "a whole number of 0 or more, or inf",
            text =>
                text.ToLowerInvariant() is "inf" or "infinity"
                    ? GraphSteps.Infinite
                    : Parameters.Within<int>(text, new(0)),
            steps => steps == GraphSteps.Infinite ? "inf" : steps
        )
        {
            Default = standard.ToString(CultureInfo.InvariantCulture),
            Bounds = new(0),
        };
}
