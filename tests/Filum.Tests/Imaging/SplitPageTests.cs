using Filum.Imaging.Vectors;

namespace Filum.Tests.Imaging;

public class SplitPageTests
{
    [Theory]
    [InlineData(1000)]
    [InlineData(6 << 20)]
    public void Joining_keeps_the_memory_and_what_it_holds(int bytes)
    {
        var memory = LargeMemory.Uninitialized<byte>(bytes);
        byte[] start = [1, 2, 3];
        start.CopyTo(memory);
        var joined = SplitPage.Joined(memory);
        Assert.True(joined.Equals(memory));
        Assert.Equal(start, joined[..start.Length].ToArray());
    }
}
