namespace HybridCluster.Execution;

/// <summary>
/// The library's own generator (SplitMix64, by Steele, Lea and Flood), so that a seed means the same on every runtime.
/// </summary>
internal sealed class Rng(ulong seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;

    /// <summary>All of the generator's state: <c>new Rng(State)</c> goes on from here.</summary>
    public ulong State { get; set; } = seed;

    /// <summary>A generator that will give the same numbers as this one.</summary>
    public Rng Copy() => (Rng)MemberwiseClone();

    /// <summary>
    /// An independent generator for a numbered task, such as a restart, a tree node or a row. This one does not
    /// advance.
    /// </summary>
    public Rng Fork(long task) => new(Mix(Mix(State + Step) ^ Mix((ulong)task * Step + 1)));

    public ulong NextBits() => Mix(State += Step);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform in [0, bound).</summary>
    public int Next(int bound) => (int)Math.BigMul(NextBits(), (ulong)bound, out _);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double NextGaussian()
    {
        while (true)
        {
            double x = 2 * NextDouble() - 1;
            double y = 2 * NextDouble() - 1;
            double square = x * x + y * y;
            if (square is > 0 and < 1)
                return x * Math.Sqrt(-2 * Math.Log(square) / square);
        }
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int other = Next(i + 1);
            (items[i], items[other]) = (items[other], items[i]);
        }
    }

    /// <summary>Scrambles bits, one to one: a hash of a number.</summary>
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
