using System.Buffers;

namespace HybridCluster;

/// <summary>The divergence of a convex function that the caller supplies.</summary>
internal sealed class CustomBregman(IBregmanGenerator generator) : Bregman
{
    public override bool HasDomain => true;

    public override double Divergence(ReadOnlySpan<double> x, ReadOnlySpan<double> center)
    {
        double[] gradient = ArrayPool<double>.Shared.Rent(x.Length);
        generator.Gradient(center, gradient.AsSpan(0, x.Length));
        double divergence = generator.Value(x) - generator.Value(center);
        for (int column = 0; column < x.Length; column++)
            divergence -= gradient[column] * (x[column] - center[column]);
        ArrayPool<double>.Shared.Return(gradient);
        return divergence;
    }

    public override double Linearize(ReadOnlySpan<double> center, Span<double> slope)
    {
        generator.Gradient(center, slope);
        double term = DenseKernels.Dot(center, slope) - generator.Value(center);
        if (!double.IsFinite(term))
            throw new InvalidInputException("The Bregman generator or its gradient is not finite at a mean of rows. Its domain must be convex.");
        DenseKernels.Divide(slope, -1);
        return term;
    }

    public override void CheckRow(Row row, int columns, long number)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(2 * columns);
        Span<double> point = rented.AsSpan(0, columns), gradient = rented.AsSpan(columns, columns);
        row.CopyTo(point);
        generator.Gradient(point, gradient);
        for (int column = 0; column < columns; column++)
        {
            if (!double.IsFinite(gradient[column]))
                throw Outside(number, column, point[column], "the Bregman generator has no finite gradient there. Keep the data inside its domain.");
        }
        if (!double.IsFinite(generator.Value(point)))
            throw new InvalidInputException(number, null, "the Bregman generator is not finite there. Keep the data inside its domain.");
        ArrayPool<double>.Shared.Return(rented);
    }
}
