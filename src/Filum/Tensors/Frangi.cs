using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>The parameters of <see cref="Frangi"/>'s filter.</summary>
public sealed record FrangiOptions
{
    /// <summary>
    /// The scales, in pixels along x. A ridge answers best at a σ of about 0.6 times its width at half height.
    /// </summary>
    public IReadOnlyList<double> Sigmas
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = [1, 2, 4, 8];

    /// <summary>Whether the structures are darker than their background.</summary>
    public bool Dark { get; init; }

    /// <summary>α, in volumes: how far from round a tube's cross-section may be. Less accepts flatter ones.</summary>
    public double Alpha { get; init; } = 0.5;

    /// <summary>β: how far a structure may be like a blob. Less accepts only longer ones.</summary>
    public double Beta { get; init; } = 0.5;

    /// <summary>
    /// c, in the image's units: the Hessian's norm that counts as structure. By default half the greatest, over all
    /// scales.
    /// </summary>
    public double? Contrast { get; init; }
}

/// <summary>What <see cref="Frangi.Filter"/> found.</summary>
public sealed record FrangiResult
{
    internal FrangiResult(Image<float> response, double contrast)
    {
        Response = response;
        Contrast = contrast;
    }

    /// <summary>The vesselness, from 0 to 1.</summary>
    public Image<float> Response { get; internal init; }

    /// <summary>The c that was used.</summary>
    public double Contrast { get; internal init; }
}

/// <summary>
/// The vesselness of Frangi, Niessen, Vincken and Viergever (1998), from the eigenvalues of the scale-normalized
/// Hessian.
/// </summary>
public static class Frangi
{
    /// <summary>
    /// With |λ₁| ≤ |λ₂| ≤ |λ₃| and S their norm, it is the greatest over the scales of (1 − e^(−A²/2α²)) e^(−B²/2β²) (1
    /// − e^(−S²/2c²)), where A = λ₂/λ₃ and B² = λ₁²/(λ₂λ₃); in 2D, B = λ₁/λ₂ and there is no A. It is 0 unless all but
    /// λ₁ are negative.
    /// </summary>
    /// <remarks>
    /// The Gaussian is round in physical space, and the image is mirrored at its border. Time is in proportion to the
    /// sum of the scales.
    /// </remarks>
    /// <exception cref="InvalidSampleException">A sample is NaN or infinite.</exception>
    public static FrangiResult Filter(Image image, FrangiOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        options ??= new();
        if (
            options.Sigmas.Count == 0
            || !options
                .Sigmas.Concat([options.Alpha, options.Beta, options.Contrast ?? 1])
                .All(value => value > 0 && double.IsFinite(value))
        )
        {
            throw new ArgumentOutOfRangeException(
                nameof(options),
                "There must be a scale, and the scales, Alpha, Beta and Contrast must be positive and finite."
            );
        }
        image.ThrowIfNotFinite();

        // In units of the range, no square overflows or vanishes.
        var range = execution.RangeOf(image);
        double unit = range.Length > 0 ? range.Length : 1;
        double sign = options.Dark ? -1 : 1;
        using var sweep = new DerivativeSweep(
            image,
            sign / unit,
            -sign * (range.Min + range.Max) / 2 / unit,
            execution
        );
        var kernel = new Kernel(sweep, new(image.Geometry), options, execution) { Contrast = options.Contrast / unit };
        Simd.Run(execution, kernel);
        return new(kernel.Response, options.Contrast ?? (kernel.Contrast.GetValueOrDefault() * unit));
    }

    private sealed unsafe class Kernel(
        DerivativeSweep sweep,
        Image<float> response,
        FrangiOptions options,
        Execution execution
    ) : IVectorKernel<float>
    {
        public Image<float> Response => response;

        public double? Contrast { get; set; }

        public void Run<TV>()
            where TV : struct, IVector<TV, float>
        {
            double measuring = Contrast is null ? 0.45 : 0;
            if (Contrast is null)
            {
                float[] greatest = new float[response.Height * response.Depth];
                EachScale(execution.Part(0, measuring), (row, hessian) =>
                    greatest[row] = Math.Max(greatest[row], GreatestSquare<TV>(hessian))
                );
                Contrast =
                    Math.Sqrt(
                        execution.Overall(
                            response.Size,
                            own => greatest[(own.Start.Value / response.Width)..(own.End.Value / response.Width)].Max(),
                            Math.Max
                        )
                    ) / 2;
            }

            EachScale(execution.Part(measuring, 1), Respond<TV>);

            void EachScale(Execution part, DerivativeSweep.Receiver receive)
            {
                foreach (var (index, sigma) in options.Sigmas.Index())
                    sweep.Run<TV>(sigma, sweep.Hessian, part.Step(index, options.Sigmas.Count), receive);
            }
        }

        private static float Exponent(double width) => (float)Math.Max(-0.5 / (width * width), -1e30);

        /// <summary>
        /// Below −60 the result counts for nothing, and its products would be slow subnormal numbers.
        /// </summary>
        /// <remarks>
        /// The runtime's exponential goes through doubles, in a method that a short command never gets optimized.
        /// </remarks>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static TV Decay<TV>(TV square, float exponent)
            where TV : struct, IVector<TV, float>
        {
            // eˣ = 2ⁿ eʳ for |r| ≤ ln 2 / 2, where the Taylor series to r⁷ is within a rounding.
            TV x = TV.Max(square * TV.Create(exponent), TV.Create(-60));
            TV n = TV.Round(x * TV.Create(1.44269504f));
            TV one = TV.Create(1);
            TV r = TV.MultiplyAdd(n, TV.Create(2.12194440e-4f), TV.MultiplyAdd(n, TV.Create(-0.693359375f), x));
            TV tail = TV.MultiplyAdd(
                r,
                TV.MultiplyAdd(r, TV.MultiplyAdd(r, TV.Create(1f / 5040), TV.Create(1f / 720)), TV.Create(1f / 120)),
                TV.Create(1f / 24)
            );
            TV series = TV.MultiplyAdd(
                r,
                TV.MultiplyAdd(r, TV.MultiplyAdd(r, TV.MultiplyAdd(r, tail, TV.Create(1f / 6)), TV.Create(0.5f)), one),
                one
            );

            // Added to 2²³, the biased exponent is the lowest bits, and a shift takes it to its place.
            return series * ((n + TV.Create((1 << 23) + 127)) << 23);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private float GreatestSquare<TV>(float* hessian)
            where TV : struct, IVector<TV, float>
        {
            int diagonal = response.Size.IsVolume ? 3 : 2;
            int parts = response.Size.IsVolume ? 6 : 3;
            int width = response.Width;
            TV greatest = default;
            for (int part = 0; part < parts; part++)
                default(TV).Store(hessian + ((long)part * sweep.Stride) + width);
            for (int x = 0; x < width; x += TV.Count)
            {
                TV sum = default;
                for (int part = 0; part < parts; part++)
                {
                    TV entry = TV.Load(hessian + ((long)part * sweep.Stride) + x);
                    sum = TV.MultiplyAdd(entry, part < diagonal ? entry : entry + entry, sum);
                }

                greatest = TV.Max(greatest, sum);
            }

            greatest.Store(hessian);
            for (int lane = 1; lane < TV.Count; lane++)
                *hessian = Math.Max(*hessian, hessian[lane]);
            return *hessian;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Respond<TV>(int row, float* hessian)
            where TV : struct, IVector<TV, float>
        {
            int width = response.Width;
            var stride = (nint)sweep.Stride;
            bool isVolume = response.Size.IsVolume;
            float flat = Exponent(options.Alpha);
            float blob = Exponent(options.Beta);
            float faint = Exponent(Contrast.GetValueOrDefault());
            TV one = TV.Create(1);
            TV half = TV.Create(0.5f);
            TV tiny = TV.Create(1e-30f);
            for (float* h = hessian; h < hessian + width; h += TV.Count)
            {
                // Where the structure is a bright one, along is the greatest eigenvalue and the least in size.
                TV along;
                TV weaker;
                TV stronger;
                TV a = TV.Load(h);
                TV b = TV.Load(h + stride);
                TV c = TV.Load(h + (2 * stride));
                if (isVolume)
                {
                    Eigenvalues.Of<TV, float>(
                        a,
                        b,
                        c,
                        TV.Load(h + (3 * stride)),
                        TV.Load(h + (4 * stride)),
                        TV.Load(h + (5 * stride)),
                        out along,
                        out weaker,
                        out stronger
                    );
                }
                else
                {
                    TV mean = (a + b) * half;
                    TV spread = TV.Sqrt(((a - mean) * (a - mean)) + (c * c));
                    along = mean + spread;
                    weaker = mean - spread;
                    stronger = mean - spread;
                }

                TV bright = TV.LessThan(along + weaker, default);
                TV found = default;
                if (!TV.IsZero(bright))
                {
                    TV square = (along * along) + (stronger * stronger);
                    TV shape = Decay(along * along / TV.Max(weaker * stronger, tiny), blob);
                    if (isVolume)
                    {
                        square = square + (weaker * weaker);
                        shape = shape * (one - Decay(weaker * weaker / TV.Max(stronger * stronger, tiny), flat));
                    }
                    found = (shape * (one - Decay(square, faint))) & bright;
                }

                found.Store(h);
            }

            Pointwise.Max(response.Samples.Slice(row * width, width), new ReadOnlySpan<float>(hessian, width));
        }
    }
}
