namespace HybridCluster.IO.Tests;

public sealed class IdentifierTests : FileTest
{
    [Fact]
    public void IDs_with_a_gap_are_still_IDs()
    {
        using var loaded = DataFile.Read(Save("id,y\n17,1\n,2\n5,3\n40,4\n23,5\n"));
        Assert.Equal(["y"], loaded.Data.ColumnNames);
    }

    [Theory]
    [InlineData("ID#")]
    [InlineData("CustomerID")]
    [InlineData("shop_id")]
    [InlineData("userid")]
    [InlineData("Customer No.")]
    [InlineData("Order #")]
    [InlineData("invoiceNumber")]
    [InlineData("ID Number")]
    [InlineData("Part No")]
    [InlineData("uniqueid")]
    [InlineData("Kundennummer")]
    [InlineData("客户编号")]
    public void Distinct_integers_that_are_named_as_IDs_are_left_out_unless_asked_for(string name)
    {
        string path = Save($"{name},y\n" + Lines(12, i => $"{1000 + i * i},{i % 3}.5"));
        using var loaded = DataFile.Read(path);
        Assert.Equal(["y"], loaded.Data.ColumnNames);
        Assert.Contains($"\"{name}\" (IDs)", Notices(loaded));
        Assert.StartsWith("1000; 1001; 1004", Values(path, new() { Columns = [name] }));
    }

    [Theory]
    [InlineData("", 1, 12, true)]
    [InlineData("id_cliente,y\n", 7, 12, true)]
    [InlineData("Lot No.,y\n", 7, 12, true)]
    [InlineData("index,y\n", 7, 12, true)]
    [InlineData("row.names,y\n", 7, 12, true)]
    [InlineData("Subject,y\n", 7, 12, true)]
    [InlineData("id2,y\n", 7, 12, true)]
    [InlineData("N° client,y\n", 7, 12, true)]
    [InlineData("Zip Code,y\n", 7, 12, true)]
    [InlineData("shop_id,y\n", 7, 4, true)]
    [InlineData("paid,y\n", 7, 12, false)]
    [InlineData("odometer,y\n", 7, 12, false)]
    [InlineData("Reynolds number,y\n", 7, 12, false)]
    [InlineData("No. of visits,y\n", 7, 12, false)]
    [InlineData("price index,y\n", 7, 12, false)]
    [InlineData("year,y\n", 1, 12, false)]
    public void Other_rising_integers_are_kept_and_pointed_out_if_in_doubt(
        string header,
        int step,
        int distinct,
        bool told
    )
    {
        using var loaded = DataFile.Read(Save(header + Lines(12, i => $"{50 + step * (i % distinct)},{i % 3}.5")));
        Assert.Equal((2, told), (loaded.Data.Columns, Notices(loaded).Contains("ReadOptions.Ignore = [\"1\"]")));
    }
}
