using System.Buffers;
using HybridCluster.Assignment;
using HybridCluster.Data;

namespace HybridCluster;

public abstract unsafe partial class ClusterModel
{
    // Scaled rows go through a buffer of about this many values.
    private const int ScaledValues = 1 << 16;

    /// <summary>The cluster of one row. It allocates nothing.</summary>
    /// <param name="row">The model's columns, in the same order, unscaled.</param>
    /// <exception cref="InvalidInputException">The row does not suit the model.</exception>
    public int Predict(ReadOnlySpan<double> row)
    {
        fixed (double* values = row)
            return PredictOne(values, row.Length, isSingle: false);
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public int Predict(ReadOnlySpan<float> row)
    {
        fixed (float* values = row)
            return PredictOne(values, row.Length, isSingle: true);
    }

    /// <summary>
    /// Writes the cluster of each row, on the calling thread. The first calls lay the centres out; later ones allocate
    /// nothing.
    /// </summary>
    /// <param name="rows">Rows of the model's columns, in the same order, unscaled, one after another.</param>
    /// <param name="labels">Room for at least one label for each row. After a refusal some may be written.</param>
    /// <exception cref="InvalidInputException">The rows do not suit the model, or the labels do not fit.</exception>
    public void Predict(ReadOnlySpan<double> rows, Span<int> labels)
    {
        fixed (double* values = rows)
            Predict(new DenseBatch(values, CountRows(rows.Length, labels.Length), Columns, isSingle: false), labels);
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double}, Span{int})"/>
    public void Predict(ReadOnlySpan<float> rows, Span<int> labels)
    {
        fixed (float* values = rows)
            Predict(new DenseBatch(values, CountRows(rows.Length, labels.Length), Columns, isSingle: true), labels);
    }

    /// <summary>Labels a dense row that has been checked and scaled.</summary>
    internal abstract int Assign(in Row row);

    /// <summary>The same for up to <see cref="BatchSearch.MostRows"/> rows, whose magnitude is given.</summary>
    internal virtual void Assign(DenseBatch batch, double magnitude, Span<int> labels)
    {
        for (int row = 0; row < batch.Count; row++)
            labels[row] = Assign(batch[row]);
    }

    private int PredictOne(void* values, int length, bool isSingle)
    {
        if (length != Columns)
            throw new InvalidInputException($"The model has {Columns} columns, but the row has {length}.");
        int label = 0;
        Predict(new DenseBatch(values, 1, length, isSingle), new Span<int>(ref label));
        return label;
    }

    private int CountRows(int values, int labels)
    {
        var (rows, rest) = Math.DivRem(values, Columns);
        if (rest != 0)
            throw new InvalidInputException($"The model has {Columns} columns, so {values} values are no whole rows.");
        if (labels < rows)
            throw new InvalidInputException($"There are {rows} rows, but there is room for only {labels} labels.");
        return rows;
    }

    private void Predict(DenseBatch batch, Span<int> labels)
    {
        bool scales = Scaling != Scaling.None;
        int step = scales ? Math.Clamp(ScaledValues / Columns, 1, BatchSearch.MostRows) : BatchSearch.MostRows;
        double[]? rented = scales ? ArrayPool<double>.Shared.Rent(Math.Min(step, batch.Count) * Columns) : null;
        try
        {
            fixed (double* buffer = rented)
            {
                for (int first = 0; first < batch.Count; )
                {
                    var part = batch.Slice(first, Math.Min(step, batch.Count - first));
                    double magnitude = CheckValues(part, first);
                    if (scales)
                    {
                        part = Scale(part, buffer);
                        magnitude = CheckValues(part, first);
                    }
                    for (int row = 0; Preprocessing.Distance.HasDomain && row < part.Count; row++)
                        Preprocessing.Distance.CheckRow(part[row], Columns, first + row);
                    Assign(part, magnitude, labels[first..]);
                    first += part.Count;
                }
            }
        }
        finally
        {
            if (rented is not null)
                ArrayPool<double>.Shared.Return(rented);
        }
    }

    private DenseBatch Scale(DenseBatch batch, double* buffer)
    {
        var scaled = new DenseBatch(buffer, batch.Count, Columns, isSingle: false);
        for (int row = 0; row < batch.Count; row++)
            Preprocessing.Scaler.Apply(batch[row], scaled[row]);
        return scaled;
    }

    // Returns the magnitude.
    private double CheckValues(DenseBatch batch, int firstRow)
    {
        double magnitude = batch.Magnitude();
        for (int row = 0; !(magnitude <= greatestValue) && row < batch.Count; row++)
            RowChecks.RefuseAbove(batch[row], greatestValue, firstRow + row);
        return magnitude;
    }
}
