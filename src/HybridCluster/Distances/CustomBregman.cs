using System.Buffers;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>The divergence of a convex function that the caller supplies.</summary>
internal sealed class CustomBregman(IBregmanGenerator generator) : Bregman
{
    public IBregmanGenerator Generator => generator;

    public override bool HasDomain => true;

    public override double Divergence(ReadOnlySpan<double> x, ReadOnlySpan<double> center)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(3 * x.Length);
        var gradient = rented.AsSpan(0, x.Length);
        generator.Gradient(center, gradient);
        double atRow = generator.Value(x);
        double atCenter = generator.Value(center);
        double divergence = atRow - atCenter;
        for (int column = 0; column < x.Length; column++)
            divergence -= gradient[column] * (x[column] - center[column]);

        // Where F(x) - F(c) has cancelled, integrating the gradient keeps more digits. It is believed only within that
        // cancellation's error.
        double noise = 1e-15 * (Math.Abs(atRow) + Math.Abs(atCenter));
        if (divergence < 1e8 * noise)
        {
            double integral = Integrate(x, center, gradient, rented.AsSpan(x.Length, 2 * x.Length));
            if (Math.Abs(integral - divergence) <= noise)
                divergence = integral;
        }
        ArrayPool<double>.Shared.Return(rented);
        return divergence;
    }

    public override double Linearize(ReadOnlySpan<double> center, Span<double> slope)
    {
        generator.Gradient(center, slope);
        double term = DenseKernels.Dot(center, slope) - generator.Value(center);
        if (!double.IsFinite(term))
            throw new InvalidInputException(
                "The Bregman generator or its gradient is not finite at a mean of rows. Its domain must be convex."
            );
        DenseKernels.Divide(slope, -1);
        return term;
    }

    public override void CheckRow(in Row row, int columns, long number)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(2 * columns);
        Span<double> point = rented.AsSpan(0, columns);
        Span<double> gradient = rented.AsSpan(columns, columns);
        row.CopyTo(point);
        generator.Gradient(point, gradient);
        for (int column = 0; column < columns; column++)
        {
            if (!double.IsFinite(gradient[column]))
                throw Outside(
                    number,
                    column,
                    point[column],
                    "the Bregman generator has no finite gradient there. Keep the data inside its domain."
                );
        }
        if (!double.IsFinite(generator.Value(point)))
            throw new InvalidInputException(
                number,
                null,
                "the Bregman generator is not finite there. Keep the data inside its domain."
            );
        ArrayPool<double>.Shared.Return(rented);
    }

    // Simpson's rule for d(x, c) = the integral over s from 0 to 1 of (grad F(c + s (x - c)) - grad F(c)) . (x - c).
    private double Integrate(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> center,
        ReadOnlySpan<double> atCenter,
        Span<double> scratch
    )
    {
        Span<double> middle = scratch[..x.Length];
        Span<double> gradient = scratch[x.Length..];
        for (int column = 0; column < x.Length; column++)
            middle[column] = (x[column] + center[column]) / 2;
        double sum = 0;
        for (int node = 0; node < 2; node++)
        {
            generator.Gradient(node == 0 ? middle : x, gradient);
            for (int column = 0; column < x.Length; column++)
                sum += (node == 0 ? 4 : 1) * (gradient[column] - atCenter[column]) * (x[column] - center[column]);
        }
        return sum / 6;
    }
}
