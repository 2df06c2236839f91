using System.Runtime.ExceptionServices;
using System.Text;

namespace HybridCluster.Execution;

/// <summary>
/// The processes that share a data set; usually there is one, and then every operation here returns its argument.
/// All are built on <see cref="ICollective.Sum"/>: a value that one rank gives, and the others give as zero, arrives
/// exactly.
/// </summary>
internal sealed class Ranks
{
    private readonly ICollective? collective;

    public Ranks(ICollective? collective, int localRows)
    {
        if (collective is not null && (collective.Rank < 0 || collective.Rank >= collective.Size))
            throw new InvalidInputException(
                $"The collective's rank is {collective.Rank} and its size {collective.Size}, "
                    + "but ranks run from 0 to the size less one."
            );
        this.collective = collective is { Size: > 1 } ? collective : null;
        double[] counts = Gather(localRows);
        for (int rank = 0; rank < counts.Length; rank++)
        {
            FirstRow += rank < Rank ? (long)counts[rank] : 0;
            TotalRows += (long)counts[rank];
        }
    }

    public bool IsDistributed => collective is not null;

    public int Rank => collective?.Rank ?? 0;

    public int Size => collective?.Size ?? 1;

    /// <summary>The number, among all rows, of this rank's first.</summary>
    public long FirstRow { get; }

    public long TotalRows { get; }

    /// <summary>The same processes, over another selection of their rows.</summary>
    public Ranks For(int localRows) => new(collective, localRows);

    public void Sum(Span<double> values) => collective?.Sum(values);

    /// <summary>
    /// Sums values held as high + low without losing the extra precision. Each high part is cut at a grid that all
    /// ranks share, coarse enough that the parts on it add up without rounding; what is cut off joins the low part.
    /// </summary>
    public void Sum(Span<double> high, Span<double> low)
    {
        if (!IsDistributed)
            return;
        double[] message = new double[2 * high.Length];
        for (int i = 0; i < high.Length; i++)
            message[i] = Math.Abs(high[i]);
        Sum(message.AsSpan(0, high.Length));
        for (int i = 0; i < high.Length; i++)
        {
            double grid = message[i] > 0 ? Math.ScaleB(3, Math.ILogB(message[i]) + 1) : 0;
            message[i] = high[i] + grid - grid;
            message[high.Length + i] = high[i] - message[i] + low[i];
        }
        Sum(message);
        message.AsSpan(0, high.Length).CopyTo(high);
        message.AsSpan(high.Length).CopyTo(low);
    }

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        foreach (double other in Gather(value))
            value = Math.Max(value, other);
        return value;
    }

    /// <summary>Each rank's value, in rank order.</summary>
    public double[] Gather(double value)
    {
        double[] all = new double[Size];
        all[Rank] = value;
        Sum(all);
        return all;
    }

    /// <summary>Gives every rank the owner's values.</summary>
    public void Broadcast(Span<double> values, int owner)
    {
        if (Rank != owner)
            values.Clear();
        Sum(values);
    }

    /// <summary>Gives every rank the owner's bytes.</summary>
    public byte[] Broadcast(byte[] bytes, int owner)
    {
        if (!IsDistributed)
            return bytes;
        double[] values = new double[(int)Sum(Rank == owner ? bytes.Length : 0)];
        if (Rank == owner)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = bytes[i];
        }
        Sum(values);
        return Array.ConvertAll(values, value => (byte)value);
    }

    /// <summary>
    /// Runs a check of this rank's own rows. If it refuses on any rank, all throw the first such refusal.
    /// </summary>
    public void Together(Action check)
    {
        InvalidInputException? refusal = null;
        try
        {
            check();
        }
        catch (InvalidInputException exception) when (IsDistributed)
        {
            refusal = exception;
        }
        if (!IsDistributed)
            return;

        int first = Array.IndexOf(Gather(refusal is null ? 0 : 1), 1);
        if (first < 0)
            return;
        byte[] message = Broadcast(Encoding.UTF8.GetBytes(refusal?.Message ?? ""), first);
        if (first == Rank)
            ExceptionDispatchInfo.Throw(refusal!);
        throw new InvalidInputException(Encoding.UTF8.GetString(message));
    }
}
