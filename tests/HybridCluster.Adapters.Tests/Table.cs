namespace HybridCluster.Adapters.Tests;

internal static class Table
{
    public static double[][] Of(Dataset data)
    {
        double[][] rows = [.. Enumerable.Range(0, data.Rows).Select(_ => new double[data.Columns])];
        for (int row = 0; row < rows.Length; row++)
            data.CopyRow(row, rows[row]);
        return rows;
    }

    public static void AssertRefused(string message, Action call) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(call).Message, StringComparison.Ordinal);
}
