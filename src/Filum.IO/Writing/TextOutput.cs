namespace Filum.IO.Writing;

/// <summary>Writes a text file in UTF-8, whole or not at all.</summary>
internal static class TextOutput
{
    public static void Write(string path, Action<TextWriter> write)
    {
        using var outputs = new OutputSet();
        outputs.Add(path, stream =>
        {
            using var text = new StreamWriter(stream) { NewLine = "\n" };
            write(text);
        });
        outputs.Commit();
    }
}
