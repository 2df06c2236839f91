namespace HybridCluster.Kernels;

/// <summary>How a row's and a centre's values combine in the tiled product.</summary>
internal enum Arithmetic
{
    /// <summary>The dot product in float.</summary>
    Floats,

    /// <summary>
    /// The dot product of both vectors scaled to one length and rounded to 16 bits: two columns in a lane.
    /// </summary>
    Pairs,

    /// <summary>The dot product of both vectors rounded to 8 bits: four columns in a lane.</summary>
    Bytes,

    /// <summary>The sum of absolute differences in float.</summary>
    Differences,
}

/// <summary>
/// Centres laid out for the tiled product. The lower bound for row x and centre j is term(x) + Terms[j] + product(x, j)
/// + |x| Slacks[j], and for bytes + residual(x) ResidualSlacks[j]. The slacks are negative.
/// </summary>
internal unsafe struct Panels
{
    public Arithmetic Arithmetic;

    public int Count;

    /// <summary>The steps of one product: the columns, over as many as a lane holds.</summary>
    public int Steps;

    /// <summary>
    /// The values stored for each centre: the steps, and for bytes what each chunk's sums start from.
    /// </summary>
    public int Depth;

    /// <summary>[centre / 6][depth][centre % 6]</summary>
    public float* Values;

    public float* Terms;

    public float* Slacks;

    public float* ResidualSlacks;

    /// <summary>
    /// [centre] What turns an integer product back into a float one, together with the row's own factor.
    /// </summary>
    public float* Scales;
}
