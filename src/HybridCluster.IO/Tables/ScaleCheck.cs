namespace HybridCluster.IO;

/// <summary>Finds a column whose scale swamps the rest.</summary>
internal static class ScaleCheck
{
    private const int SampleValues = 1 << 17;
    private const int SampleRows = 2048;
    private const int FewestRows = 8;

    // The others together then carry under 2% of the squared distances.
    private const double Swamping = 50;

    /// <summary>
    /// The column whose variance in an even sample of the rows dwarfs that of all the others together, or -1.
    /// </summary>
    public static int Find(Matrix matrix)
    {
        int rows = Math.Min(matrix.Rows, Math.Clamp(SampleValues / matrix.Columns, 32, SampleRows));
        if (matrix.IsSparse || matrix.Columns < 2 || rows < FewestRows)
            return -1;
        double largest = 0;
        double others = 0;
        int widest = -1;
        for (int column = 0; column < matrix.Columns; column++)
        {
            double mean = 0;
            double squares = 0;
            for (int i = 0; i < rows; i++)
            {
                double value = matrix.At((int)((long)i * matrix.Rows / rows), column);
                double step = value - mean;
                mean += step / (i + 1);
                squares += step * (value - mean);
            }
            others += Math.Min(squares, largest);
            if (squares > largest)
            {
                largest = squares;
                widest = column;
            }
        }
        return others > 0 && largest > Swamping * others ? widest : -1;
    }
}
