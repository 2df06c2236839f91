namespace HybridCluster.Props

open System
open System.Globalization

type internal Storage =
    | Doubles
    | Floats
    | SparseDoubles
    /// With the columns in reverse order, and some zeros stored.
    | SparseFloats

/// Data with a start for a fit and a partition. Every case is valid input, and stays so while it shrinks.
[<StructuredFormatDisplay("{Text}")>]
type internal Case =
    {
        Distance: Distance
        Storage: Storage
        Rows: float[][]
        Weights: float[] option
        Start: float[][]
        Labels: int[]
        Seed: int
    }

    member c.Count = c.Rows.Length

    member c.Columns = c.Rows[0].Length

    member c.K = c.Start.Length

    member c.IsSparse = c.Storage = SparseDoubles || c.Storage = SparseFloats

    member c.IsSingle = c.Storage = Floats || c.Storage = SparseFloats

    member c.Weight(row: int) =
        c.Weights |> Option.fold (fun _ weights -> weights[row]) 1.0

    member c.Points =
        c.Rows
        |> Array.mapi (fun i row ->
            {
                At = Array.map exact row
                Weight = exact (c.Weight i)
            })

    /// With every digit, so that a failure can be copied into a test.
    member c.Text =
        let list (values: 'a seq) = "[" + String.Join(", ", values) + "]"
        let table (rows: float[][]) = rows |> Seq.map list |> list
        let weights = c.Weights |> Option.fold (fun _ w -> list w) "none"

        $"{c.Distance} {c.Storage} seed {c.Seed}\nrows {table c.Rows}\nweights {weights}\n"
        + $"start {table c.Start}\nlabels {list c.Labels}"

module internal Case =
    let mapValues f case =
        { case with
            Rows = Array.map (Array.map f) case.Rows
            Start = Array.map (Array.map f) case.Start
        }

    let magnitude case =
        Array.concat case.Rows |> Array.map abs |> Array.max

    /// Brings a case into its distance's domain and its storage's range, with at least k rows that count.
    let admit (case: Case) =
        let flush least (limit: float) (v: float) =
            if abs v < least then 0.0 else Math.Clamp(v, -limit, limit)

        let domain v =
            match case.Distance with
            | KullbackLeibler -> abs (flush 1e-100 1e100 v)
            | ItakuraSaito -> if v = 0.0 then 0.125 else Math.Clamp(abs v, 1e-30, 1e30)
            | Quartic -> flush 1e-30 1e30 v
            | Cosine -> flush 1e-130 1e140 v
            | _ -> flush 0.0 1e140 v

        let stored v =
            if case.IsSingle then
                float (float32 (flush 0.0 1e38 v))
            else
                v

        let rows = case.Rows |> Array.map (Array.map (domain >> stored))

        if case.Distance = Cosine && Array.forall ((=) 0.0) rows[0] then
            rows[0][0] <- 1.0

        let k = min case.K rows.Length

        { case with
            Rows = rows
            Weights =
                case.Weights
                |> Option.map (Array.mapi (fun i w -> if i < k && w = 0.0 then 1.0 else w))
            Start = case.Start[.. k - 1] |> Array.map (Array.map domain)
            Labels = case.Labels |> Array.map (fun label -> label % k)
        }

    let selectRows (rows: int[]) case =
        let pick (values: 'a[]) = rows |> Array.map (Array.get values)

        { case with
            Rows = pick case.Rows
            Weights = Option.map pick case.Weights
            Labels = pick case.Labels
        }

    /// Smaller cases: fewer rows, columns and centres, no weights, plainer storage, shorter numbers.
    let shrink (case: Case) =
        let subsets count =
            [
                if count > 3 then
                    [| 0 .. count / 2 - 1 |]
                    [| count / 2 .. count - 1 |]
                if count > 1 then
                    for i in count - 1 .. -1 .. 0 do
                        Array.removeAt i [| 0 .. count - 1 |]
            ]

        seq {
            for rows in subsets case.Count do
                selectRows rows case

            for columns in subsets case.Columns do
                let narrow = Array.map (fun (row: float[]) -> Array.map (Array.get row) columns)

                { case with
                    Rows = narrow case.Rows
                    Start = narrow case.Start
                }

            for centers in subsets case.K do
                { case with
                    Start = Array.map (Array.get case.Start) centers
                }

            { case with Weights = None }
            { case with Storage = Doubles }
            mapValues Math.Round case

            for digits in [ 1; 3 ] do
                mapValues (fun v -> float (v.ToString($"G{digits}", CultureInfo.InvariantCulture))) case
        }
        |> Seq.map admit
        |> Seq.filter ((<>) case)

    /// The hard features, each with the test that finds it in a case.
    let features: (string * (Case -> bool)) list =
        let columns case = Array.transpose case.Rows
        let spread (column: float[]) = Array.max column - Array.min column

        let tied case (row: float[]) =
            let distances =
                case.Start
                |> Array.distinct
                |> Array.map (Array.map2 (-) row >> fun v -> dot v v)

            distances |> Array.filter ((=) (Array.min distances)) |> Array.length > 1

        [
            "duplicates", fun c -> (Array.distinct c.Rows).Length < c.Count
            "exact ties", fun c -> Array.exists (tied c) c.Rows
            "large offset", columns >> Array.exists (fun v -> spread v > 0.0 && spread v < 1e-4 * abs v[0])
            "tiny scale", fun c -> magnitude c < 1e-20
            "huge scale", fun c -> magnitude c > 1e20
            "constant column", fun c -> c.Count > 1 && columns c |> Array.exists (fun v -> spread v = 0.0)
            "more columns than rows", fun c -> c.Columns > c.Count
            "k = 1", fun c -> c.K = 1
            "k = n", fun c -> c.K = c.Count
            "sparse", _.IsSparse
            "weights", _.Weights.IsSome
        ]
