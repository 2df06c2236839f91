namespace HybridCluster;

/// <summary>
/// A genetic search, after Gribel and Vidal's "HG-means" and Fränti's crossover by merging: a child takes the centres
/// of two parents, is merged back down to k by Ward's rule, takes a breath, and descends.
/// </summary>
internal static class Evolution
{
    private const int Brood = 8;

    public static Partition Search(Descent descent, Partition first, int size, long mostPasses, Rng rng, Observer? observer)
    {
        int k = first.Centers.Count;
        var population = new List<(double Cost, Centers Centers)> { (first.Cost, first.Centers) };
        void Breed(int count, Func<Descent, Rng, Partition> make)
        {
            var problem = descent.Problem;
            bool sideBySide = !problem.Ranks.IsDistributed && problem.Rows.Bytes < 1 << 24 && first.Centers.Values.Length < 1 << 18;
            var children = new (double Cost, Centers Centers, long Passes)[count];
            var streams = new Rng(rng.NextBits());
            (sideBySide ? problem.Team : problem.Team.Alone()).For(count, 1L << 30, (child, _) =>
            {
                var own = descent.Fork(sideBySide);
                var made = make(own, streams.Fork(child));
                children[child] = (made.Cost, made.Centers, own.Passes);
            });
            foreach (var (cost, centers, passes) in children)
            {
                descent.Passes += passes;
                int place = population.FindIndex(other => other.Cost > cost * (1 - 1e-9));
                if (centers.Count == k && (place < 0 || population[place].Cost > cost * (1 + 1e-9)))
                    population.Insert(place < 0 ? population.Count : place, (cost, centers));
            }
            if (population.Count > size)
                population.RemoveRange(size, population.Count - size);
        }

        int depth = Math.Max(2, (int)(k * Knob.Get("MUT", 0.05)));
        Breed(size, (own, stream) => Breathing.Breathe(own, own.Settle(KMeansPlusPlus.Seed(own.Problem, k, stream)), Math.Max(2, k / 6), false, stream));
        for (int generation = 1, idle = 0; idle * Brood < Knob.Get("IDLE", 8) * size && descent.Passes < mostPasses; generation++)
        {
            double before = population[0].Cost;
            Breed(Brood, (own, stream) =>
            {
                Centers union = population[stream.Next(population.Count)].Centers.Append(population[stream.Next(population.Count)].Centers), merged;
                using (var both = own.From(union, mostIterations: 1))
                    merged = CenterMoves.Merge(both, k);
                var child = own.Settle(merged);
                var mutant = stream.NextDouble() < Knob.Get("PM", 0.5) ? Breathing.Breathe(own, child, 1 + stream.Next(depth), true, stream) : child;
                return mutant.Cost < child.Cost ? mutant : child;
            });
            idle = population[0].Cost < before * (1 - 1e-6) ? 0 : idle + 1;
            observer?.Report("search", generation, population[0].Cost, 0, 0);
        }
        return population[0].Centers == first.Centers ? first : descent.Settle(population[0].Centers);
    }
}
