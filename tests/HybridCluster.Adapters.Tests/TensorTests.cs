using System.Numerics.Tensors;

namespace HybridCluster.Adapters.Tests;

public class TensorTests
{
    private readonly float[] values = [.. Enumerable.Range(0, 12).Select(value => (float)value)];

    [Fact]
    public void A_matrix_and_its_slices_are_not_copied()
    {
        var matrix = Tensor.Create(values, [4, 3]);
        var whole = matrix.ToDataset();
        var corner = matrix.Slice(2..4, 1..3).ToDataset();
        var column = matrix.Slice(1..4, 2..3).ToDataset();
        var row = matrix.Slice(3..4, 0..3).ToDataset();
        values[11] = -1;
        Assert.Equal(
            [
                [0, 1, 2],
                [3, 4, 5],
                [6, 7, 8],
                [9, 10, -1],
            ],
            Table.Of(whole)
        );
        Assert.Equal(
            [
                [7, 8],
                [10, -1],
            ],
            Table.Of(corner)
        );
        Assert.Equal(
            [
                [5],
                [8],
                [-1],
            ],
            Table.Of(column)
        );
        Assert.Equal(
            [
                [9, 10, -1],
            ],
            Table.Of(row)
        );
        Assert.Equal(KMeans.Fit(Dataset.Dense(values, 3), 2).Cost, KMeans.Fit(whole, 2).Cost);
    }

    [Fact]
    public void Further_dimensions_are_flattened_and_a_vector_is_a_column()
    {
        var images = Tensor.Create(values, [2, 2, 3]);
        Assert.Equal(
            [
                [0, 1, 2, 3, 4, 5],
                [6, 7, 8, 9, 10, 11],
            ],
            Table.Of(images.ToDataset())
        );
        Assert.Equal(
            [
                [1, 2, 4, 5],
                [7, 8, 10, 11],
            ],
            Table.Of(images.Slice(.., .., 1..3).ToDataset())
        );
        Assert.Equal(
            [
                [0.1],
                [0.2],
            ],
            Table.Of(Tensor.Create([0.1, 0.2]).ToDataset())
        );
    }

    [Fact]
    public void Transposed_and_broadcast_tensors_keep_their_meaning()
    {
        var transposed = Tensor.Transpose(Tensor.Create(values[..6], [2, 3]));
        Assert.Equal(
            [
                [0, 3],
                [1, 4],
                [2, 5],
            ],
            Table.Of(transposed.ToDataset())
        );
        Assert.Equal(
            [
                [0, 1],
                [0, 1],
                [0, 1],
            ],
            Table.Of(Tensor.Create(values[..2], [3, 2], [0, 1]).ToDataset())
        );
    }

    [Fact]
    public void Other_numbers_are_converted_exactly()
    {
        Assert.Equal(
            [
                [255, 1],
            ],
            Table.Of(Tensor.Create<byte>([255, 1], [1, 2]).ToDataset())
        );
        Assert.Equal(
            [
                [0.5],
            ],
            Table.Of(Tensor.Create([(Half)0.5]).ToDataset())
        );
        Assert.Equal(
            [
                [16777217],
            ],
            Table.Of(Tensor.Create([16777217]).ToDataset())
        );
    }

    [Fact]
    public void An_empty_tensor_is_refused() => Table.AssertRefused("no values", () => Tensor<float>.Empty.ToDataset());
}
