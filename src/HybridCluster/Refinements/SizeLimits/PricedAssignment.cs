using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The one pass over all rows that a step of <see cref="Transport"/> makes. It puts each row where its cost plus the
/// price is least, and lists its moves to the few clusters that are nearly as cheap.
/// </summary>
internal sealed class PricedAssignment
{
    private const int MostMovesOfRow = 8;
    private const int MostPilotRows = 128;

    // A row stays in its cluster unless another is cheaper by more than this share, which rounding cannot explain.
    private const double Rounding = 1e-14;

    private readonly PricedRows rows;
    private readonly BlockQuery[] queries;

    public PricedAssignment(PricedRows rows)
    {
        this.rows = rows;
        queries = new BlockQuery[rows.Search.Blocks.Count];
        for (int block = 0; block < queries.Length; block++)
            queries[block] = new BlockQuery(rows);
    }

    /// <summary>Assigns the rows, and fills the graph anew with about the given number of moves.</summary>
    public void Run(MoveGraph graph, long wantedMoves)
    {
        double margin = MarginFor(wantedMoves);
        var blocks = rows.Search.Blocks;
        rows.Search.SetOffsets(rows.Prices);
        rows.Problem.Workers.For(blocks.Count, blocks.Work, (block, worker) =>
        {
            queries[block].Begin(margin);
            rows.Search.Run(queries[block], blocks.Start(block), blocks.End(block), worker);
        });
        rows.Recount();

        graph.Reset(margin);
        foreach (var query in queries)
        {
            rows.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            foreach (var (row, to, cost) in query.Listed)
                graph.Add(row, to, cost);
            foreach (var (row, to, cost) in query.FirstLeftOut)
                graph.LeaveOut(row, to, cost);
        }
    }

    // How much dearer than a row's own cluster another may be, for that many moves to be listed. A few rows tell.
    private double MarginFor(long wantedMoves)
    {
        int count = rows.Labels.Length;
        int pilots = Math.Min(count, Math.Clamp(count / 256, 8, MostPilotRows));
        int rank = (int)Math.Min(wantedMoves * pilots / count + 1, (long)pilots * MostMovesOfRow);
        var smallest = new PriorityQueue<double, double>(rank + 1);
        double[] priced = new double[rows.Clusters];
        for (int pilot = 0; pilot < pilots; pilot++)
        {
            rows.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            int row = (int)((long)count * pilot / pilots);
            double least = double.PositiveInfinity;
            for (int j = 0; j < priced.Length; j++)
            {
                priced[j] = rows.Cost(row, j) + rows.Prices[j];
                least = Math.Min(least, priced[j]);
            }
            foreach (double value in priced)
            {
                if (value == least)
                    continue;
                if (smallest.Count < rank)
                    smallest.Enqueue(value - least, least - value);
                else if (value - least < smallest.Peek())
                    smallest.DequeueEnqueue(value - least, least - value);
            }
        }
        return smallest.Count > 0 ? smallest.Peek() : 0;
    }

    private sealed class BlockQuery(PricedRows rows) : IRangeQuery
    {
        private double[] costs = new double[2 * MostMovesOfRow];
        private double margin;

        public List<(int Row, int To, double Cost)> Listed { get; } = [];

        /// <summary>For each row with too many moves within the margin, the cheapest that is not listed.</summary>
        public List<(int Row, int To, double Cost)> FirstLeftOut { get; } = [];

        public void Begin(double newMargin)
        {
            margin = newMargin;
            Listed.Clear();
            FirstLeftOut.Clear();
        }

        [MethodImpl(Hot.Code)]
        public double Ceiling(int row, int guess)
        {
            double cost = rows.Cost(row, guess);
            double price = rows.Prices[guess];
            rows.Costs[row] = cost;
            return cost + price + margin + 4 * Rounding * (Math.Abs(cost) + price);
        }

        [MethodImpl(Hot.Code)]
        public void Take(int row, ReadOnlySpan<int> centers)
        {
            // A single centre is the guess, whose cost is in place.
            if (centers.Length == 1)
                rows.Labels[row] = centers[0];
            else
                Choose(row, centers);
        }

        [MethodImpl(Hot.Code)]
        private void Choose(int row, ReadOnlySpan<int> centers)
        {
            double[] prices = rows.Prices;
            if (costs.Length < centers.Length)
                costs = new double[2 * centers.Length];
            int best = 0;
            int old = -1;
            for (int c = 0; c < centers.Length; c++)
            {
                costs[c] = rows.Cost(row, centers[c]);
                if (costs[c] + prices[centers[c]] < costs[best] + prices[centers[best]])
                    best = c;
                if (centers[c] == rows.Labels[row])
                    old = c;
            }
            double least = costs[best] + prices[centers[best]];
            double noise = Rounding * (Math.Abs(costs[best]) + prices[centers[best]]);
            if (old >= 0 && costs[old] + prices[centers[old]] <= least + noise)
                best = old;
            rows.Labels[row] = centers[best];
            rows.Costs[row] = costs[best];

            // The moves within the margin are kept in order of cost plus price, by insertion.
            int first = Listed.Count;
            for (int c = 0; c < centers.Length; c++)
            {
                double priced = costs[c] + prices[centers[c]];
                if (c != best && priced < least + margin)
                    Insert(first, (row, centers[c], costs[c] - costs[best]));
            }
            if (Listed.Count - first > MostMovesOfRow)
            {
                FirstLeftOut.Add(Listed[^1]);
                Listed.RemoveAt(Listed.Count - 1);
            }
        }

        private void Insert(int first, (int Row, int To, double Cost) move)
        {
            double[] prices = rows.Prices;
            int place = Listed.Count;
            while (place > first && move.Cost + prices[move.To] < Listed[place - 1].Cost + prices[Listed[place - 1].To])
                place--;
            Listed.Insert(place, move);
            if (Listed.Count - first > MostMovesOfRow + 1)
                Listed.RemoveAt(Listed.Count - 1);
        }
    }
}
