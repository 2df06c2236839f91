namespace HybridCluster.Props

open System
open System.Numerics

/// The exact number Top 2^Shift / Odd. Every double is one with Odd = 1, and those never need a common divisor.
/// It is public only because F# finds operators on public types alone; nothing outside can make one but zero.
[<ComponentModel.EditorBrowsable(ComponentModel.EditorBrowsableState.Never)>]
[<CustomEquality; CustomComparison; StructuredFormatDisplay("{Approximation}")>]
type Rational =
    private
        {
            Top: bigint
            Shift: int
            Odd: bigint
        }

    static member private Of(top: bigint, shift, odd: bigint) =
        if top.IsZero then
            Rational.Zero
        else
            let twos = int (BigInteger.TrailingZeroCount top)

            let common =
                if odd.IsOne then
                    odd
                else
                    BigInteger.GreatestCommonDivisor(top, odd)

            {
                Top = (top >>> twos) / common
                Shift = shift + twos
                Odd = odd / common
            }

    static member Zero = { Top = 0I; Shift = 0; Odd = 1I }

    static member internal Of(value: float) =
        if value = 0.0 then
            Rational.Zero
        else
            let shift = Math.ILogB value - 52
            Rational.Of(bigint (Math.ScaleB(value, -shift)), shift, 1I)

    static member (~-)(a: Rational) = { a with Top = -a.Top }

    static member (+)(a: Rational, b: Rational) =
        let shift = min a.Shift b.Shift

        let top =
            (a.Top * b.Odd <<< (a.Shift - shift)) + (b.Top * a.Odd <<< (b.Shift - shift))

        Rational.Of(top, shift, a.Odd * b.Odd)

    static member (-)(a: Rational, b: Rational) = a + -b

    static member (*)(a: Rational, b: Rational) =
        Rational.Of(a.Top * b.Top, a.Shift + b.Shift, a.Odd * b.Odd)

    static member (/)(a: Rational, b: Rational) =
        Rational.Of(a.Top * b.Odd * bigint b.Top.Sign, a.Shift - b.Shift, a.Odd * abs b.Top)

    static member Abs(a: Rational) = { a with Top = abs a.Top }

    /// The number as m 2^e, where the integer m has about this many bits.
    member private a.Leading(bits: int) =
        let extra = bits - int (a.Top.GetBitLength() - a.Odd.GetBitLength())
        (a.Top <<< extra) / a.Odd, a.Shift - extra

    /// A double within two units in the last place.
    member a.Approximation =
        let mantissa, exponent = a.Leading 64
        Math.ScaleB(float mantissa, exponent)

    /// Square roots and logarithms are not rational. They are given to 200 bits, where a double has 53.
    static member Sqrt(a: Rational) =
        let mantissa, exponent = a.Leading 440
        let square = mantissa <<< (exponent &&& 1)
        let newton root = (root + square / root) >>> 1

        if square.IsZero then
            a
        else
            Rational.Of(newton (newton (newton (bigint (sqrt (float square))))), exponent >>> 1, 1I)

    /// ln (m 2^e) = ln m + e ln 2, and ln m = 2 atanh ((m - 1) / (m + 1)).
    static member Log(a: Rational) =
        let bits = 220
        let one = 1I <<< bits

        let logarithm m =
            let z = (m - one <<< bits) / (m + one)
            let square = z * z >>> bits
            let mutable power, divisor, sum = abs z, 1I, 0I

            while not power.IsZero do
                sum <- sum + power / divisor
                power <- power * square >>> bits
                divisor <- divisor + 2I

            bigint (2 * z.Sign) * sum

        let mantissa, exponent = a.Leading bits
        let twos = exponent + bits

        Rational.Of(
            logarithm mantissa
            + (if twos = 0 then 0I else bigint twos * logarithm (2I * one)),
            -bits,
            1I
        )

    override a.Equals other = (a - (other :?> Rational)).Top.IsZero

    override a.GetHashCode() = hash (a.Top, a.Shift, a.Odd)

    override a.ToString() = string a.Approximation

    interface IComparable with
        member a.CompareTo other = (a - (other :?> Rational)).Top.Sign

[<AutoOpen>]
module internal Exact =
    let exact (value: float) = Rational.Of value

    let approximate (value: Rational) = value.Approximation

    let zero, one = exact 0.0, exact 1.0

    let inline square x = x * x

    let inline dot x y = Array.map2 (*) x y |> Array.sum

    /// 2^exponent
    let twoTo (exponent: int) = Math.ScaleB(1.0, exponent)
