using Filum.Imaging;

namespace Filum.Graphs;

/// <summary>
/// Values on a graph's vertices, which max-plus steps change in place. A kind of graph supplies one step and a
/// flood; the composite operators are defined here for all of them. Where the values have a bound, no step takes them
/// past it, and the limit of the steps is the reconstruction.
/// </summary>
internal abstract class GraphSignal
{
    /// <summary>
    /// A step costs far less than a flood, and leaves it fewer vertices to start from, so a limit begins with this
    /// many.
    /// </summary>
    private const int LeadingSteps = 8;

    /// <summary>An alternating filter may always go up to this size.</summary>
    private const int AllowedSizes = 1000;

    /// <summary>It may go further within this much work, in the units of <see cref="StepWork"/>.</summary>
    private const double AllowedWork = 6e10;

    /// <summary>This share of the sizes within that work are done before the rest is judged.</summary>
    private const double TrialShare = 0.125;

    /// <summary>About what a step costs, where copying a value costs 1.</summary>
    protected abstract double StepWork { get; }

    /// <summary>Applies an operator. Each run of equal steps stops as soon as one of them changes nothing.</summary>
    public void Apply(GraphOperator which, int steps, Execution execution)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        switch (which)
        {
            case GraphOperator.Dilate or GraphOperator.Erode:
                Repeat(which == GraphOperator.Dilate, steps, execution);
                break;
            case GraphOperator.Open or GraphOperator.Close:
                Filter(which == GraphOperator.Close, steps, execution);
                break;
            case GraphOperator.AlternateOpenFirst or GraphOperator.AlternateCloseFirst:
                Alternate(which == GraphOperator.AlternateCloseFirst, steps, execution);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(which));
        }

        execution.Report(1);
    }

    /// <summary>One dilation or erosion. Returns whether any value changed.</summary>
    protected abstract bool Step(bool dilate, Execution execution);

    /// <summary>
    /// Takes the values to the limit of the last step, by a <see cref="BestFirst{T}"/> flood from those that it
    /// changed.
    /// </summary>
    protected abstract void Flood(bool dilate, Execution execution);

    /// <summary>Gives the answer of a trial, and puts back the values as they were before it.</summary>
    protected abstract bool Tentatively(Func<bool> trial);

    /// <summary>Returns whether the values came to rest.</summary>
    private bool Repeat(bool dilate, int steps, Execution execution)
    {
        if (steps == GraphSteps.Infinite)
        {
            if (!Repeat(dilate, LeadingSteps, execution.Part(0, 0.2)))
                Flood(dilate, execution.Part(0.2, 1));
            return true;
        }

        for (int step = 0; step < steps; step++)
        {
            if (!Step(dilate, execution.Step(step, steps)))
                return true;
        }

        return false;
    }

    /// <summary>
    /// A closing or an opening. Values that one kind of step leaves alone are left alone by its adjoint too, so where
    /// the first half comes to rest the second is skipped, and true is returned.
    /// </summary>
    private bool Filter(bool close, int steps, Execution execution)
    {
        if (Repeat(close, steps, execution.Part(0, 0.5)))
            return true;
        Repeat(!close, steps, execution.Part(0.5, 1));
        return false;
    }

    /// <summary>
    /// The sizes up to k take 2k² steps, and the limit has no shortcut. It is reached at about the size that brings a
    /// plain dilation or erosion to rest, so a trial of those tells whether a size past the allowed ones will end soon.
    /// </summary>
    private void Alternate(bool closeFirst, int steps, Execution execution)
    {
        int affordable = (int)Math.Sqrt(AllowedWork / (2 * StepWork));
        int most = Math.Max(AllowedSizes, affordable);
        int trialSize = 1 + (int)(TrialShare * affordable);
        double total = (double)steps * steps;
        for (int size = 1; size <= steps; size++)
        {
            var part = execution.Part((size - 1.0) * (size - 1.0) / total, (double)size * size / total);
            if (Filter(closeFirst, size, part.Part(0, 0.5)) || Filter(!closeFirst, size, part.Part(0.5, 1)))
                return;
            if (size == trialSize && steps > most && !WouldRest(dilate: true) && !WouldRest(dilate: false))
            {
                throw new ArgumentOutOfRangeException(
                    nameof(steps),
                    $"An alternating filter takes at most {most} steps here, since these values are slow to come to "
                        + "rest. Its time grows with the square of the steps."
                );
            }
        }

        bool WouldRest(bool dilate) =>
            Tentatively(() => Repeat(dilate, Math.Max(1, affordable), execution with { Progress = null }));
    }
}
