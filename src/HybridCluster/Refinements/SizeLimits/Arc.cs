namespace HybridCluster.Refinements;

/// <summary>The cheapest known moves of rows from one cluster to another. A move costs d(x, to) - d(x, from).</summary>
internal sealed class Arc
{
    private const int MostKeptCapacity = 64;

    private readonly PriorityQueue<int, double> moves = new();

    public int From { get; private set; }

    public int To { get; private set; }

    /// <summary>The row of the cheapest listed move; -1 if none is listed.</summary>
    public int Row { get; private set; } = -1;

    /// <summary>The cost of the cheapest listed move.</summary>
    public double Cost { get; private set; } = double.PositiveInfinity;

    /// <summary>Moves that cost this or more may have been left out.</summary>
    public double Floor { get; set; } = double.PositiveInfinity;

    /// <summary>How many moves were listed when the list was last filled from all of the cluster's rows.</summary>
    public int Depth { get; set; }

    public int Count => moves.Count;

    /// <summary>Whether no move that was left out can be cheaper than that of <see cref="Row"/>.</summary>
    public bool IsKnown => Row >= 0 && Cost <= Floor;

    /// <summary>Makes this an arc without moves. It keeps its memory.</summary>
    public void Reset(int from, int to)
    {
        From = from;
        To = to;
        Floor = double.PositiveInfinity;
        Depth = 0;
        Clear();
        if (moves.Capacity > MostKeptCapacity)
            moves.TrimExcess();
    }

    public void Add(int row, double cost)
    {
        moves.Enqueue(row, cost);
        if (cost < Cost)
        {
            Row = row;
            Cost = cost;
        }
    }

    /// <summary>Finds the cheapest move again, after <see cref="Row"/> has left the cluster.</summary>
    public void Advance(int[] labels)
    {
        while (moves.TryPeek(out int row, out double cost))
        {
            if (labels[row] == From)
            {
                Row = row;
                Cost = cost;
                return;
            }
            moves.Dequeue();
        }
        Clear();
    }

    public void Clear()
    {
        moves.Clear();
        Row = -1;
        Cost = double.PositiveInfinity;
    }
}
