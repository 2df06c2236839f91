using System.Collections.ObjectModel;

namespace HybridCluster.ChoosingK;

/// <summary>
/// A list that equals another with the same items, so that a record that holds one compares by value.
/// </summary>
internal sealed class ValueList<T>(T[] items) : ReadOnlyCollection<T>(items)
{
    public override bool Equals(object? obj) => obj is ValueList<T> other && this.SequenceEqual(other);

    public override int GetHashCode() => Count;
}
