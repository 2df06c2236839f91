using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Hybrid;

/// <summary>
/// A genetic search, after Gribel and Vidal's "HG-means" and Fränti's crossover by merging: a child takes the centres
/// of two parents, is merged back down to k by Ward's rule, descends, and perhaps takes a breath.
/// </summary>
internal sealed class Evolution(Descent descent, int k, int size, Rng rng)
{
    // Members whose costs are closer than this share are taken for the same clustering.
    private const double Alike = 1e-9;

    // Children are bred in broods of a fixed size, so that the number of threads changes nothing.
    private readonly int brood = Math.Min(8, size + size % 2);

    // The cheapest first: the given clustering and as many others as the size says.
    private readonly List<Member> members = [];

    /// <summary>
    /// Ends when the passes are spent, or when <paramref name="patience"/> children for each member have brought no
    /// gain.
    /// </summary>
    public static Centers Search(
        Descent descent,
        Partition first,
        int size,
        int patience,
        long mostPasses,
        Rng rng,
        Observer? observer
    )
    {
        var evolution = new Evolution(descent, first.Centers.Count, size, rng);
        var members = evolution.members;
        int generation = 1;
        int idle = 0;
        using var stage = observer?.Enter("evolution");
        if (stage?.Resume(state => (generation, idle) = evolution.Read(state)) != true)
        {
            members.Add(new(first.Cost, first.Centers));
            evolution.Breed(size, evolution.Found);
        }
        for (; ; generation++)
        {
            stage?.Hold(evolution.State(generation, idle));
            if (members.Count == 1 || idle >= patience * members.Count || descent.Passes >= mostPasses)
                return members[0].Centers;
            double before = members[0].Cost;
            evolution.Breed(evolution.brood, evolution.Cross);
            idle = members[0].Cost < before * (1 - 1e-6) ? 0 : idle + evolution.brood;
            observer?.Report("search", generation, members[0].Cost, 0, 0);
        }
    }

    // A generation changes the generator, the meter and the list, but no member.
    private Action<BinaryCodec> State(int generation, int idle)
    {
        var rngNow = rng.Copy();
        long[] meter = descent.Meter;
        Member[] population = [.. members];
        return state =>
        {
            state.Write(rngNow);
            state.WriteArray<long>(meter);
            state.Write(population.Length);
            foreach (var member in population)
            {
                state.Write(member.Cost);
                state.Write(member.Centers);
            }
            state.WriteRaw([generation, idle]);
        };
    }

    private (int Generation, int Idle) Read(BinaryCodec state)
    {
        state.Read(rng);
        descent.ReadMeter(state);
        for (int count = state.ReadInt(); members.Count < count; )
            members.Add(new(state.ReadDouble(), state.ReadCenters(descent.Problem)));
        return (state.ReadInt(), state.ReadInt());
    }

    private Partition Found(Descent own, Rng stream) =>
        Breathing.Breathe(
            own,
            own.Settle(KMeansPlusPlus.Seed(own.Problem, k, stream)),
            Math.Max(2, k / 6),
            explore: false,
            stream
        );

    private Partition Cross(Descent own, Rng stream)
    {
        var union = members[stream.Next(members.Count)].Centers.Append(members[stream.Next(members.Count)].Centers);
        var child = own.Settle(own.Shrink(union, iterations: 1, merge: true));
        var mutant =
            stream.NextDouble() < 0.7
                ? Breathing.Breathe(own, child, 1 + stream.Next(Math.Max(2, k / 20)), explore: true, stream)
                : child;
        return mutant.Beats(child) ? mutant : child;
    }

    // On small data each thread breeds children of its own; on large data all threads work on one at a time.
    private void Breed(int count, Func<Descent, Rng, Partition> make)
    {
        var problem = descent.Problem;
        bool sideBySide =
            !problem.Ranks.IsDistributed && problem.Rows.Bytes < 1 << 24 && (long)k * problem.Rows.Columns < 1 << 18;
        var children = new Member[count];
        var forks = new Descent[count];
        var streams = new Rng(rng.NextBits());
        (sideBySide ? problem.Workers : problem.Workers.Alone()).For(
            count,
            (long)(50 * count * descent.PassWork),
            (child, _) =>
            {
                var made = make(forks[child] = descent.Fork(sideBySide), streams.Fork(child));
                children[child] = new(made.Cost, made.Centers);
            }
        );
        for (int child = 0; child < count; child++)
        {
            descent.Join(forks[child]);
            Admit(children[child]);
        }
    }

    private void Admit(Member child)
    {
        int place = 0;
        while (place < members.Count && members[place].Cost < child.Cost * (1 - Alike))
            place++;
        if (child.Centers.Count == k && (place == members.Count || members[place].Cost > child.Cost * (1 + Alike)))
            members.Insert(place, child);
        if (members.Count > size + 1)
            members.RemoveAt(size + 1);
    }

    private sealed record Member(double Cost, Centers Centers);
}
