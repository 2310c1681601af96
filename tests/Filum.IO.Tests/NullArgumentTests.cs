using Filum.Measurement;

namespace Filum.IO.Tests;

public class NullArgumentTests
{
    [Fact]
    public void Public_methods_refuse_null_and_name_the_parameter()
    {
        using var folder = new ScratchFolder();
        using var outputs = new OutputSet();
        var image = new Image<byte>(2, 2);
        Action<Stream> write = _ => { };
        var network = Network.Of(image);
        NullArguments.Check(
            typeof(ImageFile).Assembly,
            folder["out.png"],
            image,
            new MultichannelImage(image),
            outputs,
            write,
            new WriteOptions(),
            network,
            NetworkHistogram.OfWidths(network),
            ShollProfile.Of(network, default, 1)
        );
    }
}
