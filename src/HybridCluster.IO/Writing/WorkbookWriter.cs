using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace HybridCluster.IO;

/// <summary>Writes rows of values as the one sheet of a new workbook.</summary>
internal static class WorkbookWriter
{
    private const int MostRows = 1 << 20;
    private const int MostColumns = 1 << 14;

    public static void CheckSize(string path, long rows, long columns)
    {
        if (rows > MostRows || columns > MostColumns)
            throw new InvalidInputException(
                $"Cannot write {path}: a sheet holds {MostRows} rows and {MostColumns} columns, but the table "
                    + $"has {rows} and {columns}. End its name in .csv."
            );
    }

    public static void Write(Stream stream, IEnumerable<object?[]> rows)
    {
        // The header goes in as a row, because the library's own needs names that differ.
        var keyed = rows.Select(row => row.Index().ToDictionary(cell => $"{cell.Index}", cell => Storable(cell.Item)));
        stream.SaveAs(
            keyed,
            printHeader: false,
            "Clusters",
            ExcelType.XLSX,
            new OpenXmlConfiguration { TableStyles = TableStyles.None, AutoFilter = false }
        );
    }

    // A sheet has no NaN or infinity, and keeps only 15 digits of an integer.
    private static object? Storable(object? value) =>
        value switch
        {
            double.NaN or float.NaN => null,
            double.PositiveInfinity or double.NegativeInfinity or float.PositiveInfinity or float.NegativeInfinity =>
                Wording.Cell(value),
            long and (> 999_999_999_999_999 or < -999_999_999_999_999) or ulong and > 999_999_999_999_999 =>
                Wording.Cell(value),
            _ => value,
        };
}
