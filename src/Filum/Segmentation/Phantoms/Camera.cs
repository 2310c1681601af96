using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Turns a specimen into a picture: lays it over the background, adds noise and lights it.</summary>
internal sealed class Camera(Specimen specimen, Scenery scenery, double noise, SplitMix random)
{
    private const int RunLength = 1024;

    private readonly SmoothNoise _light = new(random.Next(), specimen.IsVolume ? 110 : 240);
    private readonly SmoothNoise _stains = new(random.Next(), 42);
    private readonly SmoothNoise _stainEdges = new(random.Next(), 9);
    private readonly SmoothNoise[] _texture =
    [
        .. scenery.Texture.Select(layer => new SmoothNoise(random.Next(), layer.Size)),
    ];
    private readonly ulong _noiseKey = random.Next();
    private readonly float _gain = scenery.Contrast / specimen.MeanSignal();
    private readonly float _deviation = (float)Math.Min(noise * Math.Abs(scenery.Contrast), 1e30);

    /// <summary>Takes the picture. Each sample depends only on its position, so threads do not change it.</summary>
    public Image<byte> Expose(Execution execution)
    {
        var image = Image.Uninitialized<byte>(specimen.Truth.Geometry);
        ParallelLoop.Rows(image.Height * image.Depth, image.Width, execution, row =>
        {
            for (int x = 0, count; x < image.Width; x += count)
            {
                count = Math.Min(RunLength, image.Width - x);
                int first = (row * image.Width) + x;
                Expose(image.Samples.Slice(first, count), first);
            }
        });
        return image;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expose(Span<byte> run, int first)
    {
        var (x, row, slice) = specimen.Size.PositionOf(first);
        float y = row * specimen.Pitch.Y;
        float? z = specimen.IsVolume ? slice * specimen.Pitch.Z : null;
        Span<float> light = stackalloc float[run.Length];
        Span<float> stains = stackalloc float[run.Length];
        Span<float> texture = stackalloc float[run.Length];
        _light.AddTo(light, 0.45f, x, y, z);
        for (int layer = 0; layer < _texture.Length; layer++)
            _texture[layer].AddTo(texture, scenery.Texture[layer].Deviation, x, y, z);
        if (scenery.Stain != 0)
        {
            _stains.AddTo(stains, 1.5f, x, y, z);
            _stainEdges.AddTo(stains, 0.4f, x, y, z);
        }

        var signal = specimen.Signal.AsSpan(first, run.Length);
        for (int i = 0; i < run.Length; i++)
        {
            float value =
                scenery.Level + texture[i] + (scenery.Stain * Specimen.Step(stains[i] - 2.1f)) + (_gain * signal[i]);
            if (_deviation > 0)
                value += _deviation * SplitMix.Normal(SplitMix.At(_noiseKey, (ulong)(first + i)));

            // The light scales the noise too, which keeps it the same fraction of the contrast everywhere.
            value *= 1 + (scenery.Light * ((2 * Specimen.Step(light[i])) - 1));
            run[i] = Sample.Nearest<byte>(value);
        }
    }
}
