using System.Buffers.Binary;

namespace HybridCluster.IO;

/// <summary>
/// Reads C's long double, whose form a .npy header does not state. On x86 it has 64 bits of significand with the
/// leading one stored, then the sign and 15 bits of exponent, then padding that holds whatever was in memory. On other
/// processors it is IEEE's quadruple: 112 bits of significand without the leading one, the exponent and the sign.
/// </summary>
/// <remarks>Show it all items of an array first, because one alone may fit both forms.</remarks>
internal sealed class LongDoubles
{
    private const int Bias = 16383;
    private const int Special = 0x7FFF;

    private bool mayBeX86 = true;
    private bool inRangeAsX86 = true;
    private bool allZeroAsX86 = true;
    private bool mayBeQuadruple = true;

    public bool IsKnown => mayBeX86 || mayBeQuadruple;

    // Short quadruples, such as small integers, look like zeros with padding; longer ones like absurd magnitudes.
    private bool IsQuadruple => mayBeQuadruple && (!mayBeX86 || allZeroAsX86 || !inRangeAsX86);

    /// <param name="item">12 or 16 bytes, with the least significant first.</param>
    public void See(ReadOnlySpan<byte> item)
    {
        ulong significand = BinaryPrimitives.ReadUInt64LittleEndian(item);
        int exponent = BinaryPrimitives.ReadUInt16LittleEndian(item[8..]) & Special;
        mayBeX86 &= (exponent != 0) == (significand >> 63 == 1);
        inRangeAsX86 &= exponent == 0 ? significand == 0 : IsWithinDoubles(exponent);
        allZeroAsX86 &= exponent == 0;
        if (item.Length < 16)
        {
            mayBeQuadruple = false;
            return;
        }
        exponent = BinaryPrimitives.ReadUInt16LittleEndian(item[14..]) & Special;
        mayBeQuadruple &= exponent == 0 ? !item[..14].ContainsAnyExcept((byte)0) : IsWithinDoubles(exponent);
    }

    public double ToDouble(ReadOnlySpan<byte> item)
    {
        ulong significand = BinaryPrimitives.ReadUInt64LittleEndian(item);
        int top = BinaryPrimitives.ReadUInt16LittleEndian(item[(IsQuadruple ? 14 : 8)..]);
        int exponent = top & Special;
        if (IsQuadruple)
        {
            // The leading one and the next 63 bits. The last also stands for all below it, so that it rounds rightly.
            var fraction = BinaryPrimitives.ReadUInt128LittleEndian(item) << 16;
            ulong leading = exponent == 0 ? 0 : 1UL << 63;
            ulong sticky = fraction << 63 == 0 ? 0UL : 1UL;
            significand = leading | (ulong)(fraction >> 65) | sticky;
        }
        double magnitude = Math.ScaleB(significand, exponent - Bias - 63);
        if (exponent == Special)
            magnitude = significand << 1 == 0 ? double.PositiveInfinity : double.NaN;
        return top > Special ? -magnitude : magnitude;
    }

    private static bool IsWithinDoubles(int exponent) => exponent == Special || Math.Abs(exponent - Bias) <= 1100;
}
