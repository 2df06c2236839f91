using Microsoft.Data.Analysis;
using Microsoft.ML.Data;

namespace HybridCluster.Adapters.Tests;

public class DataFrameTests
{
    private readonly DataFrame frame = new(
        new StringDataFrameColumn("name", ["a", "b"]),
        new Int32DataFrameColumn("count", [16777217, 2]),
        new BooleanDataFrameColumn("open", [true, false]),
        new VBufferDataFrameColumn<float>("vector", [new(2, [3, 4]), new(2, 1, [5], [1])]),
        new DecimalDataFrameColumn("price", [0.1m, 7])
    );

    [Fact]
    public void All_columns_of_numbers_are_taken_with_their_names()
    {
        var data = frame.ToDataset();
        Assert.Equal(["count", "open", "vector[0]", "vector[1]", "price"], data.ColumnNames);
        Assert.Equal(
            [
                [16777217, 1, 3, 4, 0.1],
                [2, 0, 0, 5, 7],
            ],
            Table.Of(data)
        );
    }

    [Fact]
    public void Named_columns_come_in_the_order_given() =>
        Assert.Equal(
            [
                [3, 4, 1],
                [0, 5, 0],
            ],
            Table.Of(frame.ToDataset("vector", "open"))
        );

    [Fact]
    public void The_sample_gives_its_five_kinds()
    {
        var shops = DataFrame.LoadCsv(
            Path.Combine(Prerequisite.RepositoryRoot, "samples", "shops.csv"),
            cultureInfo: System.Globalization.CultureInfo.InvariantCulture
        );
        var fit = KMeans.Fit(shops.ToDataset(), new KMeansOptions { Scaling = Scaling.ZScore });
        Assert.Equal(5, fit.Model.K);
        Assert.Equal("area_m2", fit.Model.ColumnNames![0]);
    }

    [Fact]
    public void Refusals_name_the_column()
    {
        Table.AssertRefused("no column 'Count'. The frame has: name, count", () => frame.ToDataset("Count"));
        Table.AssertRefused("'name' holds String", () => frame.ToDataset("name"));
        Table.AssertRefused("no column of numbers", () => new DataFrame(frame["name"]).ToDataset());

        frame["price"][1] = null;
        Table.AssertRefused("Row 1, column 4 (counted from 0): the value of 'price'", () => frame.ToDataset());
        frame["vector"][1] = new VBuffer<float>(1, [3]);
        Table.AssertRefused("Row 1 (counted from 0): its 'vector' has 1 values", () => frame.ToDataset("vector"));
    }
}
