using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// Lanczos's method with full reorthogonalisation. Eigenvectors are found one at a time, each from a start of its own
/// and orthogonal to those before it, so that repeated eigenvalues are not missed.
/// </summary>
internal sealed unsafe class Lanczos(
    Scatter scatter,
    LinearAlgebra algebra,
    int directions,
    int steps,
    CancellationToken cancellation
) : IDisposable
{
    private const int MostRestarts = 30;
    private const int StepsAlwaysTested = 12;

    // The trace is 1, so a remainder this short is rounding: the basis spans an invariant subspace.
    private const double Exhausted = 1e-15;

    // The eigenvectors found, then the current run's vectors, then room for the next.
    private readonly AlignedMatrix basis = new(directions + steps + 1, scatter.Order);
    private readonly AlignedMatrix coefficients = new(1, directions + steps + 1);
    private readonly double[] diagonal = new double[steps];
    private readonly double[] beside = new double[steps];
    private int found;
    private int taken;

    /// <summary>The length of what the last product had outside the basis.</summary>
    public double Remainder => beside[taken - 1];

    /// <summary>
    /// The next eigenvector, to a residual of at most the tolerance times its eigenvalue if the restarts reach that.
    /// </summary>
    public (double Value, double Residual) Next(double tolerance, Span<double> vector)
    {
        scatter.Start(found, basis[found]);
        for (int restart = 0; ; restart++)
        {
            Begin();
            double value;
            double residual;
            Centers ritz;
            bool more;
            bool settled;
            do
            {
                do more = Step();
                while (more && taken > StepsAlwaysTested && taken % 4 != 0);

                // |S y - value y| = remainder |last entry of the tridiagonal matrix's eigenvector|
                value = algebra.Eigen(ritz = Tridiagonal(), vectors: true, cancellation)[0];
                residual = Remainder * Math.Abs(ritz[0][^1]);
                settled = residual <= Math.Max(tolerance * value, Exhausted);
            } while (more && !settled);

            coefficients[0].Clear();
            ritz[0].CopyTo(coefficients[0][found..]);
            basis[found + taken].Clear();
            algebra.AddCombination(basis, found + taken, coefficients.Address(0), 1, basis.Address(found + taken));
            basis[found + taken].CopyTo(basis[found]);
            if (!settled && restart < MostRestarts)
                continue;
            VectorKernels.Normalize(basis[found]);
            basis[found++].CopyTo(vector);
            return (value, residual);
        }
    }

    /// <summary>Takes all steps, and returns the eigenvalues of the matrix as the basis sees it, descending.</summary>
    public double[] RitzValues()
    {
        scatter.Start(found, basis[found]);
        Begin();
        while (Step()) { }
        return algebra.Eigen(Tridiagonal(), vectors: false, cancellation);
    }

    public void Dispose()
    {
        basis.Dispose();
        coefficients.Dispose();
    }

    private void Begin()
    {
        taken = 0;
        Orthonormalize(found, out _);
    }

    // Returns whether another step can follow.
    private bool Step()
    {
        cancellation.ThrowIfCancellationRequested();
        int next = found + taken + 1;
        scatter.Multiply(basis.Address(next - 1), basis.Address(next));
        double length = Orthonormalize(next, out diagonal[taken]);
        beside[taken++] = next < scatter.Order ? length : 0;
        return taken < steps && Remainder > Exhausted;
    }

    // Gram-Schmidt twice, which is enough. Returns the length that was left, and the part along the row before.
    private double Orthonormalize(int row, out double alongPrevious)
    {
        alongPrevious = 0;
        for (int round = 0; round < 2 && row > 0; round++)
        {
            algebra.Multiply(basis, row, basis.Address(row), coefficients.Address(0));
            algebra.AddCombination(basis, row, coefficients.Address(0), -1, basis.Address(row));
            alongPrevious += coefficients[0][row - 1];
        }
        return VectorKernels.Normalize(basis[row]);
    }

    private Centers Tridiagonal()
    {
        var matrix = new Centers(taken, taken);
        for (int i = 0; i < taken; i++)
        {
            matrix[i][i] = diagonal[i];
            if (i > 0)
                matrix[i][i - 1] = beside[i - 1];
        }
        return matrix;
    }
}
