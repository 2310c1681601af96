using System.CommandLine;
using System.CommandLine.Parsing;
using Filum.Benchmarks;

if (args is [PeakMemory.ChildFlag, .. var command])
    return PeakMemory.RunAsChild(command);
if (args is [FreshProcess.ChildFlag, var samples, var width, var weights])
    return FreshProcess.RunAsChild(samples, width, weights);

Dictionary<string, Action<Bench>> suites = new()
{
    ["cocircular"] = CocircularSuite.Run,
    ["files"] = FilesSuite.Run,
    ["paths"] = PathSuite.Run,
    ["classical"] = ClassicalSuite.Run,
    ["trees"] = TreeSuite.Run,
    ["graphs"] = GraphSuite.Run,
    ["tensors"] = TensorSuite.Run,
    ["segment"] = SegmentSuite.Run,
    ["measure"] = MeasureSuite.Run,
    ["kernels"] = KernelSuite.Run,
    ["scaling"] = ScalingSuite.Run,
    ["startup"] = StartupSuite.Run,
    ["studies"] = StudySuite.Run,
    ["tiles"] = TileSuite.Run,
    ["explorer"] = ExplorerSuite.Run,
    ["accuracy"] = AccuracySuite.Run,
    ["stages"] = StageSuite.Run,
    ["refit"] = RefitSuite.Run,
    ["networks"] = NetworkSuite.Run,
};

var names = new Argument<string[]>("suites")
{
    Description = "The suites to run; all by default.",
    Arity = ArgumentArity.ZeroOrMore,
};
names.AcceptOnlyFromAmong([.. suites.Keys]);
var data = new Option<DirectoryInfo>("--data")
{
    Description = "The folder of public images. Without it, phantoms stand in for them.",
}.AcceptExistingOnly();
var peers = new Option<string[]>("--peer")
{
    Description = "NAME=PROGRAM: a program to compare with. docs/benchmarks.md lists the names.",
};
peers.Validators.Add(result =>
{
    foreach (
        var token in result.Tokens.Where(token => token.Value.Split('=', 2) is not [_, var path] || !File.Exists(path))
    )
    {
        result.AddError($"--peer takes NAME=PROGRAM, with the path of a program, not '{token.Value}'.");
    }
});
var only = new Option<string>("--only") { Description = "Run only the cases whose names contain this text." };
var tool = new Option<FileInfo>("--tool")
{
    Description = "An installed filum, to time whole commands with. That of a plain build is not compiled ahead.",
}.AcceptExistingOnly();
var root = new RootCommand(
    "Measures Filum beside its peers. Exits with 1 if a required figure is missed or outputs disagree."
)
{
    names,
    data,
    peers,
    only,
    tool,
};
root.SetAction(parsed =>
{
    var programs = (parsed.GetValue(peers) ?? [])
        .Select(peer => peer.Split('=', 2))
        .ToDictionary(peer => peer[0], peer => Path.GetFullPath(peer[1]));
    using var bench = new Bench(
        parsed.GetValue(data)?.FullName,
        programs,
        parsed.GetValue(only) ?? "",
        parsed.GetValue(tool)?.FullName
    );
    string[] chosen = parsed.GetValue(names) is { Length: > 0 } named ? named : [.. suites.Keys];
    string[] options =
    [
        .. parsed
            .Tokens.Except(parsed.GetResult(names)?.Tokens ?? [], ReferenceEqualityComparer.Instance)
            .Cast<Token>()
            .Select(token => token.Value),
    ];

    // Each of several suites has a process of its own, so that none is timed on the heap that another left.
    foreach (string name in chosen)
    {
        if (chosen.Length == 1)
        {
            suites[name](bench);
        }
        else
        {
            bench.Results.Add(
                Bench
                    .Run(Path.Combine(AppContext.BaseDirectory, "Filum.Benchmarks"), [name, .. options], mostCode: 1)
                    .Output
            );
        }
    }

    bench.Results.Print(Console.Out);
    return bench.Results.AllMet ? 0 : 1;
});
return root.Parse(args).Invoke();
