using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace HybridCluster.IO;

/// <summary>
/// What the integers or bytes of a Parquet column mean, by the format's LogicalTypes.md. A value that .NET has no type
/// for becomes text that loses nothing.
/// </summary>
internal sealed record ParquetType(PhysicalType Physical, int Length, LogicalTypeEnum Logical)
{
    private const long SecondsPerDay = 86_400;
    private const int MostDigits = 1000;

    /// <summary>The digits after a decimal's point.</summary>
    public int Scale { get; init; }

    public bool IsUnsigned { get; init; }

    /// <summary>The units of a time or timestamp in one second.</summary>
    public long PerSecond { get; init; }

    /// <summary>Whether a float holds every value.</summary>
    public bool FitsSingle => Physical == PhysicalType.Float || Logical == LogicalTypeEnum.Float16;

    /// <summary>Whether its numbers are integers.</summary>
    public bool IsWhole => Physical is PhysicalType.Int32 or PhysicalType.Int64 && Scale == 0;

    public ColumnKind Kind =>
        (Logical, Physical) switch
        {
            (LogicalTypeEnum.Nil, _) => ColumnKind.Empty,
            (LogicalTypeEnum.Decimal or LogicalTypeEnum.Float16, _) => ColumnKind.Number,
            (LogicalTypeEnum.Date or LogicalTypeEnum.Time or LogicalTypeEnum.Timestamp, _) => ColumnKind.Date,
            (LogicalTypeEnum.Interval, _) or (_, PhysicalType.Int96) => ColumnKind.Date,
            (_, PhysicalType.Int32 or PhysicalType.Int64 or PhysicalType.Float or PhysicalType.Double) =>
                ColumnKind.Number,
            _ => ColumnKind.Text,
        };

    public static ParquetType Of(ColumnDescriptor column)
    {
        using var logical = column.LogicalType;
        var type = new ParquetType(column.PhysicalType, column.TypeLength, logical.Type);
        return logical switch
        {
            DecimalLogicalType { Scale: > MostDigits } => type with { Logical = LogicalTypeEnum.Undefined },
            DecimalLogicalType number => type with { Scale = number.Scale },
            IntLogicalType integer => type with { IsUnsigned = !integer.IsSigned },
            TimeLogicalType time => type with { PerSecond = UnitsPerSecond(time.TimeUnit) },
            TimestampLogicalType stamp => type with { PerSecond = UnitsPerSecond(stamp.TimeUnit) },
            _ => type,
        };
    }

    /// <summary>The old timestamps of Impala and Spark: nanoseconds into the day, and then the Julian day.</summary>
    public static object Value(Int96 stored)
    {
        const long JulianDayOf1970 = 2_440_588;
        long nanoseconds = (uint)stored.A | ((long)stored.B << 32);
        return Moment(stored.C - JulianDayOf1970, nanoseconds, 1_000_000_000);
    }

    public double Number(int stored) => Number(IsUnsigned ? (uint)stored : (long)stored);

    public double Number(long stored)
    {
        if (Scale == 0)
            return IsUnsigned ? (ulong)stored : (double)stored;
        return Numbers.TryScale(stored, -Scale, out double value) ? value : Nearest(stored);
    }

    public double Number(ReadOnlySpan<byte> stored)
    {
        if (Logical == LogicalTypeEnum.Float16)
            return (double)BinaryPrimitives.ReadHalfLittleEndian(stored);
        var digits = Digits(stored);
        return digits.GetBitLength() < 64 ? Number((long)digits) : Nearest(digits);
    }

    public object Value(int stored) =>
        Logical switch
        {
            LogicalTypeEnum.Date when stored is int.MaxValue or <= -int.MaxValue => Infinity(stored),
            LogicalTypeEnum.Date => Moment(stored, 0, 1),
            _ => Value(IsUnsigned ? (uint)stored : (long)stored),
        };

    public object Value(long stored)
    {
        switch (Logical)
        {
            case LogicalTypeEnum.Decimal:
                return Exact(stored);
            case LogicalTypeEnum.Time:
                return Wording.Clock(stored, PerSecond);
            case LogicalTypeEnum.Timestamp when stored is long.MaxValue or <= -long.MaxValue:
                return Infinity(stored);
            case LogicalTypeEnum.Timestamp:
                long perDay = SecondsPerDay * PerSecond;
                var (days, units) = Math.DivRem(stored, perDay);
                return units < 0 ? Moment(days - 1, units + perDay, PerSecond) : Moment(days, units, PerSecond);
            default:
                return IsUnsigned ? (object)(ulong)stored : stored;
        }
    }

    public object Value(ReadOnlySpan<byte> stored) =>
        Logical switch
        {
            LogicalTypeEnum.Float16 => (float)Number(stored),
            LogicalTypeEnum.Decimal => Exact(Digits(stored)),
            LogicalTypeEnum.Uuid => new Guid(stored, bigEndian: true).ToString(),
            LogicalTypeEnum.Interval => Interval(stored),

            // Older writers do not mark their strings as such.
            _ => Utf8.IsValid(stored) ? Encoding.UTF8.GetString(stored) : Convert.ToBase64String(stored),
        };

    private static long UnitsPerSecond(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Millis => 1000,
            TimeUnit.Micros => 1_000_000,
            _ => 1_000_000_000,
        };

    // DuckDB and PostgreSQL keep the extreme values for these.
    private static string Infinity(long stored) => stored > 0 ? "infinity" : "-infinity";

    /// <summary>A day from 1970 and a time in it: as a DateTime, or as text if that type cannot hold it.</summary>
    private static object Moment(long days, long units, long perSecond)
    {
        // The calendar repeats every 400 years.
        const long DaysPerCycle = 146_097;
        var (cycles, rest) = Math.DivRem(days, DaysPerCycle);
        var date = new DateTime(1970, 1, 1).AddDays(rest);
        long year = date.Year + 400 * cycles;
        var (ticks, lost) = Int128.DivRem((Int128)units * TimeSpan.TicksPerSecond, perSecond);
        if (year is >= 1 and <= 9999 && lost == 0 && ticks >= 0 && ticks < TimeSpan.TicksPerDay)
            return date.AddYears(400 * (int)cycles).AddTicks((long)ticks);
        string day = string.Create(CultureInfo.InvariantCulture, $"{year:0000}-{date:MM-dd}");
        return units == 0 ? day : $"{day} {Wording.Clock(units, perSecond)}";
    }

    // Months, days and milliseconds, spelled as in "1 month 3 days 04:00:00".
    private static string Interval(ReadOnlySpan<byte> stored)
    {
        int months = BinaryPrimitives.ReadInt32LittleEndian(stored);
        int days = BinaryPrimitives.ReadInt32LittleEndian(stored[4..]);
        uint milliseconds = BinaryPrimitives.ReadUInt32LittleEndian(stored[8..]);
        List<string> parts = [];
        if (months != 0)
            parts.Add(Wording.Count(months, "month"));
        if (days != 0)
            parts.Add(Wording.Count(days, "day"));
        if (milliseconds != 0 || parts.Count == 0)
            parts.Add(Wording.Clock(milliseconds, 1000));
        return string.Join(' ', parts);
    }

    private static BigInteger Digits(ReadOnlySpan<byte> stored) =>
        stored.Length <= MostDigits
            ? new(stored, isBigEndian: true)
            : throw new InvalidDataException($"A decimal has more than {MostDigits} bytes.");

    private double Nearest(BigInteger digits) => double.Parse(Spell(digits), CultureInfo.InvariantCulture);

    private object Exact(BigInteger digits)
    {
        string text = Spell(digits);
        return text.Length <= 28 ? decimal.Parse(text, CultureInfo.InvariantCulture) : text;
    }

    private string Spell(BigInteger digits)
    {
        string text = BigInteger.Abs(digits).ToString(CultureInfo.InvariantCulture).PadLeft(Scale + 1, '0');
        return (digits.Sign < 0 ? "-" : "") + (Scale > 0 ? text.Insert(text.Length - Scale, ".") : text);
    }
}
