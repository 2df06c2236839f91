namespace HybridCluster.IO;

/// <summary>Recognizes units of measurement, which some tables have in a row below their names.</summary>
internal static class Units
{
    private const string Signs = "/%°²³µμ^$€£Ω";
    private const string Common =
        " m cm mm um nm km in ft mi g kg mg ug t lb lbs oz s ms us ns sec min h hr d yr day days year years l L ml mL"
        + " m2 m3 ha K C F degC degF deg rad Pa hPa kPa MPa bar mbar dbar psi atm N kN Nm J kJ kcal W kW MW Wh kWh V"
        + " mV kV A mA Hz kHz MHz dB rpm bpm mph ppm ppb psu PSU mol mmol mmHg lux px percent count USD EUR GBP ";

    /// <summary>Whether a cell is in brackets, is made as g/kg or °C are, or is a common unit.</summary>
    public static bool IsUnit(string cell)
    {
        if (cell is ['[', .., ']'] or ['(', .., ')'])
            return true;
        if (cell.Length is 0 or > 16 || char.IsAsciiDigit(cell[0]) || Remarks.IsError(cell))
            return false;
        return cell.Any(Signs.Contains) || Common.Contains($" {cell} ", StringComparison.Ordinal);
    }

    /// <summary>Whether a row has a unit longer than a letter, which could be a name, and no other text.</summary>
    public static bool Fill(SampleRow row)
    {
        bool isSure = false;
        for (int column = 0; column < row.Count; column++)
        {
            if (row.Kinds[column] != CellKind.Text)
                continue;
            if (!IsUnit(row.Cells[column]))
                return false;
            isSure |= row.Cells[column].Length > 1;
        }
        return isSure;
    }
}
