using System.Runtime.InteropServices;
using HybridCluster.Data;

namespace HybridCluster.Spectral;

/// <summary>
/// MKL, OpenBLAS or another LAPACK, through the four Fortran routines that all of them export. Fortran reads our rows
/// as columns. Integers are passed as 64 bits, whose first 32 are the same number, so both of MKL's interfaces work.
/// The trailing arguments are the lengths of Fortran's strings.
/// </summary>
internal sealed unsafe class Lapack(nint library, string file) : LinearAlgebra
{
    // A native routine cannot be cancelled, so one that would run for more than about 100 ms is left to the built-in
    // solver.
    private const int MostEigenOrder = 640;
    private const int MostSvdValues = 1 << 21;
    private const int Strip = 128;

    private readonly LapackThreads threads = new(library);
    private readonly nint dgemm = Routine(library, "dgemm");
    private readonly nint dgemv = Routine(library, "dgemv");
    private readonly nint dsyevd = Routine(library, "dsyevd");
    private readonly nint dgesdd = Routine(library, "dgesdd");

    public override string Name { get; } = Describe(library, file);

    /// <summary>The first routine that the library lacks; null if it has them all.</summary>
    public static string? MissingRoutine(nint library) =>
        Array.Find(["dgesdd", "dsyevd", "dgemm", "dgemv"], name => Routine(library, name) == 0);

    /// <summary>The address of a symbol, or 0.</summary>
    public static nint Export(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;

    public override double[] Eigen(Centers matrix, bool vectors, CancellationToken cancellation)
    {
        int order = matrix.Count;
        if (order > MostEigenOrder)
            return base.Eigen(matrix, vectors, cancellation);
        using AlignedMatrix a = AlignedMatrix.CopyOf(matrix);
        using AlignedMatrix w = new(1, order);
        using AlignedMatrix work = new(1, 2 * order * order + 70 * order + 1);
        using AlignedMatrix integers = new(1, 5 * order + 3);
        byte job = vectors ? (byte)'V' : (byte)'N';
        byte triangle = (byte)'U';
        long n = order;
        long lda = a.Stride;
        long workLength = work.Columns;
        long integerCount = integers.Columns;
        long info = 0;
        using (threads.One())
        {
            (
                (delegate* unmanaged[Cdecl]<
                    byte*,
                    byte*,
                    long*,
                    double*,
                    long*,
                    double*,
                    double*,
                    long*,
                    void*,
                    long*,
                    long*,
                    nint,
                    nint,
                    void>)dsyevd
            )(
                &job,
                &triangle,
                &n,
                a.Address(0),
                &lda,
                w.Address(0),
                work.Address(0),
                &workLength,
                integers.Address(0),
                &integerCount,
                &info,
                1,
                1
            );
        }
        if (info != 0)
            return base.Eigen(matrix, vectors, cancellation);
        double[] values = w[0].ToArray();
        Array.Reverse(values);
        if (!vectors)
            return values;
        for (int i = 0; i < order; i++)
            a[order - 1 - i].CopyTo(matrix[i]);
        return values;
    }

    public override double[] Svd(Centers rows, CancellationToken cancellation)
    {
        int count = rows.Count;
        if (rows.Values.Length > MostSvdValues)
            return base.Svd(rows, cancellation);
        using AlignedMatrix a = AlignedMatrix.CopyOf(rows);
        using AlignedMatrix s = new(1, count);
        using AlignedMatrix u = new(count, rows.Columns);
        using AlignedMatrix vt = new(count, count);
        using AlignedMatrix work = new(1, 4 * count * count + 140 * count + rows.Columns);
        using AlignedMatrix integers = new(1, 8 * count);
        byte job = (byte)'S';
        long m = rows.Columns;
        long n = count;
        long lda = a.Stride;
        long ldvt = vt.Stride;
        long workLength = work.Columns;
        long info = 0;
        using (threads.One())
        {
            (
                (delegate* unmanaged[Cdecl]<
                    byte*,
                    long*,
                    long*,
                    double*,
                    long*,
                    double*,
                    double*,
                    long*,
                    double*,
                    long*,
                    double*,
                    long*,
                    void*,
                    long*,
                    nint,
                    void>)dgesdd
            )(
                &job,
                &m,
                &n,
                a.Address(0),
                &lda,
                s.Address(0),
                u.Address(0),
                &lda,
                vt.Address(0),
                &ldvt,
                work.Address(0),
                &workLength,
                integers.Address(0),
                &info,
                1
            );
        }
        if (info != 0)
            return base.Svd(rows, cancellation);
        for (int i = 0; i < count; i++)
            u[i].CopyTo(rows[i]);
        return s[0].ToArray();
    }

    // Strips that end at the diagonal do about half the work of the whole product.
    public override void AddGram(AlignedMatrix batch, int rows, AlignedMatrix gram)
    {
        for (int first = 0; first < batch.Columns; first += Strip)
        {
            int end = Math.Min(first + Strip, batch.Columns);
            Gemm(
                batch,
                (byte)'T',
                batch.Address(0) + first,
                batch.Stride,
                (end, end - first, rows),
                1,
                gram.Address(first)
            );
        }
    }

    public override void Multiply(
        AlignedMatrix left,
        int rows,
        AlignedMatrix right,
        int depth,
        AlignedMatrix product
    ) => Gemm(right, (byte)'N', left.Address(0), left.Stride, (right.Columns, rows, depth), 0, product.Address(0));

    public override void Multiply(AlignedMatrix matrix, int rows, double* x, double* y) =>
        Gemv((byte)'T', matrix, rows, x, 1, 0, y);

    public override void AddCombination(AlignedMatrix matrix, int rows, double* x, double factor, double* y) =>
        Gemv((byte)'N', matrix, rows, x, factor, 1, y);

    private static nint Routine(nint library, string name)
    {
        nint address = Export(library, name + "_");
        return address != 0 ? address : Export(library, name);
    }

    private static string Describe(nint library, string file)
    {
        nint version = Export(library, "MKL_Get_Version_String");
        if (version != 0)
        {
            const int Room = 256;
            byte* text = stackalloc byte[Room];
            ((delegate* unmanaged[Cdecl]<byte*, int, void>)version)(text, Room - 1);
            return $"mkl {WordAfter((nint)text, "Version").Split('-')[0]}".TrimEnd();
        }
        nint getConfiguration = Export(library, "openblas_get_config");
        if (getConfiguration == 0)
            return $"lapack {file}";
        nint configuration = ((delegate* unmanaged[Cdecl]<nint>)getConfiguration)();
        return $"openblas {WordAfter(configuration, "OpenBLAS")}".TrimEnd();
    }

    private static string WordAfter(nint text, string word)
    {
        string[] words = (Marshal.PtrToStringUTF8(text) ?? "").Split(' ');
        int place = Array.IndexOf(words, word);
        return place >= 0 && place + 1 < words.Length ? words[place + 1] : "";
    }

    // C = A op(B) + beta C, in Fortran's terms. C is M by N with A's stride, and each entry has K terms.
    private void Gemm(
        AlignedMatrix a,
        byte operation,
        double* b,
        long ldb,
        (long M, long N, long K) size,
        double beta,
        double* c
    )
    {
        byte plain = (byte)'N';
        double one = 1;
        long lda = a.Stride;
        using var scope = threads.One();
        (
            (delegate* unmanaged[Cdecl]<
                byte*,
                byte*,
                long*,
                long*,
                long*,
                double*,
                double*,
                long*,
                double*,
                long*,
                double*,
                double*,
                long*,
                nint,
                nint,
                void>)dgemm
        )(&plain, &operation, &size.M, &size.N, &size.K, &one, a.Address(0), &lda, b, &ldb, &beta, c, &lda, 1, 1);
    }

    // y = alpha op(A) x + beta y
    private void Gemv(byte operation, AlignedMatrix matrix, int rows, double* x, double alpha, double beta, double* y)
    {
        long m = matrix.Columns;
        long n = rows;
        long lda = matrix.Stride;
        long step = 1;
        using var scope = threads.One();
        (
            (delegate* unmanaged[Cdecl]<
                byte*,
                long*,
                long*,
                double*,
                double*,
                long*,
                double*,
                long*,
                double*,
                double*,
                long*,
                nint,
                void>)dgemv
        )(&operation, &m, &n, &alpha, matrix.Address(0), &lda, x, &step, &beta, y, &step, 1);
    }
}
