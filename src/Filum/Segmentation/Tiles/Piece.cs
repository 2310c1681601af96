using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>The sums over a connected piece of a mask.</summary>
internal struct Piece
{
    private Vec places;
    private double squares;
    private double evidence;
    private int front;
    private int back;

    public double Samples { get; private set; }

    /// <summary>The greatest evidence in it.</summary>
    public float Peak { get; private set; }

    /// <summary>How many slices it spans.</summary>
    public readonly int Slices => back - front;

    public readonly double MeanEvidence => evidence / Samples;

    /// <summary>The mean squared distance of its samples from their center.</summary>
    public readonly double Inertia => (squares / Samples) - (places.Dot(places) / (Samples * Samples));

    public readonly Vector3 Center => new Vector3((float)places.X, (float)places.Y, (float)places.Z) / (float)Samples;

    /// <summary>That of a disk or a ball of its size.</summary>
    public readonly double Diameter(bool isVolume) =>
        isVolume ? Math.Cbrt(6 * Samples / Math.PI) : Math.Sqrt(4 * Samples / Math.PI);

    /// <summary>That of a disk or a ball of its size, which is the least.</summary>
    public readonly double InertiaOfBall(bool isVolume) => (isVolume ? 0.6 : 0.5) * Math.Pow(Diameter(isVolume) / 2, 2);

    public void Add(MaskRun run)
    {
        double length = run.Length;
        var center = new Vec((run.Start + run.End - 1) / 2.0, run.Y, run.Z);
        Span(run.Z, run.Z + 1);
        Samples += length;
        places += center * length;

        // A sample is a square, and has an inertia of its own.
        squares += length * (center.Dot(center) + (((length * length) + 1) / 12));
    }

    /// <summary>Adds a run with the evidence of its samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(MaskRun run, ReadOnlySpan<float> evidences)
    {
        Add(run);
        foreach (float value in evidences)
        {
            evidence += value;
            Peak = Math.Max(Peak, value);
        }
    }

    /// <summary>Adds another part of it.</summary>
    public void Add(Piece part)
    {
        Span(part.front, part.back);
        Samples += part.Samples;
        places += part.places;
        squares += part.squares;
        evidence += part.evidence;
        Peak = Math.Max(Peak, part.Peak);
    }

    private void Span(int first, int end)
    {
        front = Samples == 0 ? first : Math.Min(front, first);
        back = Math.Max(back, end);
    }
}
