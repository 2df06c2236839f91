namespace HybridCluster.IO;

/// <summary>How strongly a column's name says that it holds IDs.</summary>
internal enum Naming
{
    Nothing,
    Suggests,
    States,
}

/// <summary>The ways in which people name columns of IDs and of row numbers.</summary>
internal static class IdentifierNames
{
    private const string IdWords = " ID IDS UID UUID GUID IDENTIFIER IDENTIFIANT FID OID PK SKU EAN UPC ISBN MRN SSN ";
    private const string NumberSigns = " NO NR # N\u00BA N\u00B0 \u2116 ";
    private const string NumberWords = " NUMBER NUM NBR NUMMER NUMERO CODE CODIGO KEY REF INDEX IDX ID" + NumberSigns;
    private const string Steps = " YEAR MONTH WEEK DAY HOUR MINUTE SECOND TIME AGE ";

    // Things that are given numbers to tell them apart.
    private const string Counted =
        " ACCOUNT ACCT APPLICATION ARTICLE ARTIKEL AUFTRAGS BADGE BILL BOOKING CARD CASE CLAIM CLIENT CLIENTE"
        + " CONTRACT CUST CUSTOMER DEVICE DOC DOCUMENT EMP EMPLOYEE ENCOUNTER ENTRY EVENT ID IDENTIFICATION INVOICE"
        + " ITEM KD KUNDEN LICENCE LICENSE LOAN MATRIKEL MEMBER MEMBERSHIP MOVIE OBJECT OBS ORDER PART PARTICIPANT"
        + " PASSENGER PATIENT PATIENTEN PERSON PERSONAL PHONE PLAYER POLICY PRODUCT RECEIPT RECHNUNGS RECORD REF"
        + " REFERENCE REG REGISTRATION RESPONDENT ROLL ROW S SAMPLE SERIAL SESSION SHOP SL SPECIMEN SR STAFF STATION"
        + " STORE STUDENT SUBJECT SUPPLIER TICKET TRACKING TRANSACTION TXN UNIQUE USER VENDOR ";

    public static Naming Weigh(string name)
    {
        var words = Words(name);
        if (words.Count == 0)
            return Naming.Nothing;
        string last = words[^1];
        bool numbersThings = words.Count > 1 && IsIn(NumberWords, last) && IsIn(Counted, words[^2]);
        if (IsIn(IdWords, last) || numbersThings || IsCompound(last))
            return Naming.States;
        return Suggests(words) || AlwaysNumbersRows(name) ? Naming.Suggests : Naming.Nothing;
    }

    /// <summary>Whether the name is one for row numbers. R calls them X when it reads its own file back.</summary>
    /// <param name="name">The column's name.</param>
    /// <param name="names">The names of all columns.</param>
    public static bool NumbersRows(string name, string[] names) =>
        (name == "X" && Array.IndexOf(names, "Y") < 0) || AlwaysNumbersRows(name);

    /// <summary>Whether the name is that of a measurement which rises by one, as years do.</summary>
    public static bool CountsSteps(string name) => Words(name).Exists(word => IsIn(Steps, word));

    private static bool AlwaysNumbersRows(string name) =>
        name.StartsWith("Unnamed: 0", StringComparison.Ordinal)
        || IsIn(" ID INDEX ROW ROWNAMES ROW.NAMES ROWNUMBER ROWID LEVEL_0 NO NO. NR NR. ", ColumnNames.Key(name));

    // As in id_cliente, id2, "Lot No.", "Subject" and "Numero cliente". But "No. of rooms" and "Mach number" are
    // measurements, and so may be a lone S.
    private static bool Suggests(List<string> words) =>
        words.Exists(word => word is "ID" or ['I', 'D', >= '0' and <= '9'])
        || IsIn(NumberSigns + "KEY SERIAL IDX CODE ", words[^1])
        || (words is [{ Length: > 2 } only] && (IsIn(Counted, only) || IsIn(NumberWords, only)))
        || (words is [var number, var thing] && IsIn(NumberWords, number) && IsIn(Counted, thing));

    /// <summary>The words of a name in upper case: those of CustomerID and of "customer_id" are the same.</summary>
    private static List<string> Words(string name)
    {
        List<string> words = [];
        int start = 0;
        for (int i = 0; i <= name.Length; i++)
        {
            bool inWord = i < name.Length && (char.IsLetterOrDigit(name[i]) || name[i] == '\u00B0');
            bool startsWord = inWord && i > start && char.IsUpper(name[i]) && char.IsLower(name[i - 1]);
            if (inWord && !startsWord)
                continue;
            if (i > start)
                words.Add(name[start..i].ToUpperInvariant());
            if (i < name.Length && name[i] is '#' or '\u2116')
                words.Add(name[i].ToString());
            start = startsWord ? i : i + 1;
        }
        return words;
    }

    // As in userid and Kundennummer, but not "paid" or "humid". The Chinese, Japanese and Korean words end a name.
    private static bool IsCompound(string word)
    {
        for (int cut = 2; cut < Math.Min(word.Length - 1, 12); cut++)
        {
            if (IsIn(Counted, word[..cut]) && IsIn(NumberWords, word[cut..]))
                return true;
        }
        return word
            is [.., '编' or '序' or '番', '号']
                or [.., '編', '號']
                or [.., '번', '호']
                or [.., > '\u2E80', 'I', 'D'];
    }

    private static bool IsIn(string list, string word) => list.Contains($" {word} ", StringComparison.Ordinal);
}
