using Filum.Fuzz;
using SharpFuzz;

switch (args)
{
    case ["targets"]:
        foreach (var (name, target) in Targets.All)
            Console.WriteLine($"{name} {target.File} {target.Sources}");
        return 0;
    case ["instrument", .. var assemblies]:
        Array.ForEach(assemblies, Instrument);
        return 0;
    case ["seeds", var samples, var folder]:
        Seeds.Write(samples, folder);
        return 0;
    case ["fuzz", var target, var input]:
        Fuzzer.OutOfProcess.Run((Stream _) => Targets.Try(target, input));
        return 0;
    case ["replay", var target, .. var inputs]:
        return inputs.Where(input => Fails(target, input)).ToList() is [] ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: Filum.Fuzz replay TARGET FILE... See fuzz/README.md.");
        return 2;
}

static void Instrument(string path) =>
    Fuzzer.Instrument(path, type => type.StartsWith("Filum.", StringComparison.Ordinal), Options.Value);

static bool Fails(string target, string input)
{
    var folder = Directory.CreateTempSubdirectory();
    try
    {
        File.Copy(input, Path.Join(folder.FullName, Targets.All[target].File));
        Targets.Try(target, Path.Join(folder.FullName, Targets.All[target].File));
        return false;
    }
    catch (Exception exception)
    {
        Console.WriteLine($"{input}: {exception}");
        return true;
    }
    finally
    {
        folder.Delete(recursive: true);
    }
}
