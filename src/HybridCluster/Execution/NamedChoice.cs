namespace HybridCluster;

/// <summary>
/// The one declaration of a metric, seeding or other choice. A subclass adds its limits and its code, and lists all of
/// its kind in a <see cref="ChoiceTable{T}"/>, which the option checks, the model file, the tool and the C library
/// read.
/// </summary>
internal abstract class NamedChoice(int number, string name, string? help)
{
    /// <summary>Its value in the public enum and in hybridcluster.h. It never changes.</summary>
    public int Number => number;

    /// <summary>Its word in the tool, in messages and in the model file. It never changes.</summary>
    public string Name => name;

    /// <summary>Its line in the tool's help.</summary>
    public string? Help => help;
}
