namespace HybridCluster.Adapters.Tests;

public class MemoryListTests
{
    [Fact]
    public void Rows_are_read_where_they_lie()
    {
        float[] buffer = [-1, 9, 9, -1, 0, 0, 9, 8];
        List<ReadOnlyMemory<float>> rows = [buffer.AsMemory(4, 2), buffer.AsMemory(1, 2), new float[] { 1, 0 }];
        var data = Dataset.Dense(rows);
        rows.Clear();
        buffer[2] = 7;
        Assert.Equal(
            [
                [0, 0],
                [9, 7],
                [1, 0],
            ],
            Table.Of(data)
        );
        Assert.Equal(0.5, KMeans.Fit(data, 2).Cost);
    }

    [Fact]
    public void A_row_of_another_length_is_named()
    {
        ReadOnlyMemory<float>[] rows = [new float[2], new float[2], default];
        Table.AssertRefused("Row 2 (counted from 0): it has 0 values", () => Dataset.Dense(rows));
        Table.AssertRefused("no rows", () => Dataset.Dense(rows.Take(0)));
    }
}
