/// Hands cases to the library.
module internal HybridCluster.Props.Product

open System
open System.Runtime.Intrinsics.X86
open System.Threading
open HybridCluster
open HybridCluster.Api
open HybridCluster.Data
open HybridCluster.Distances
open HybridCluster.Execution
open HybridCluster.Kernels
open HybridCluster.Refinements
open HybridCluster.Props

let private quartic =
    { new IBregmanGenerator with
        member _.Value point =
            point.ToArray() |> Array.sumBy (fun v -> square (square v) + square v)

        member _.Gradient(point, gradient) =
            for i in 0 .. point.Length - 1 do
                gradient[i] <- 4.0 * point[i] * point[i] * point[i] + 2.0 * point[i]
    }

let metric (case: Case) =
    match case.Distance with
    | Squared -> Metric.Euclidean
    | Manhattan -> Metric.Manhattan
    | Cosine -> Metric.Cosine
    | KullbackLeibler -> Metric.KullbackLeibler
    | ItakuraSaito -> Metric.ItakuraSaito
    | Mahalanobis ->
        let d = case.Columns
        Metric.MahalanobisWith(ReadOnlySpan(Array.init (d * d) (fun v -> Oracle.stiffness (v / d) (v % d))))
    | Quartic -> Metric.Bregman quartic

let dataset (case: Case) =
    let sparse (stored: float[] -> (int * float)[]) =
        let entries = Array.map stored case.Rows
        let columns, values = Array.concat entries |> Array.unzip
        values, columns, entries |> Array.scan (fun start row -> start + int64 row.Length) 0L

    let data =
        match case.Storage with
        | Doubles -> Dataset.Dense(Array.concat case.Rows, case.Columns)
        | Floats -> Dataset.Dense(Array.concat case.Rows |> Array.map float32, case.Columns)
        | SparseDoubles ->
            let values, columns, starts =
                sparse (Array.indexed >> Array.filter (fun (_, v) -> v <> 0.0))

            Dataset.Sparse(values, columns, starts, case.Columns)
        | SparseFloats ->
            let values, columns, starts =
                sparse (Array.indexed >> Array.filter (fun (c, v) -> v <> 0.0 || c % 3 = 0) >> Array.rev)

            Dataset.Sparse(Array.map float32 values, columns, starts, case.Columns)

    case.Weights
    |> Option.fold (fun (data: Dataset) weights -> data.WithWeights(ReadOnlyMemory weights)) data

/// Every width that runs here; with AVX2 the 512-bit kernels run too, in halves.
let instructionSets =
    [
        for set in Enum.GetValues<InstructionSet>() do
            if set <= InstructionSets.Widest || (Avx2.IsSupported && Fma.IsSupported) then
                set
    ]

/// Every width and product, with every strategy on and off. The strategies are read from the record, so a new
/// one is covered too.
let tunings =
    let switches =
        typeof<Tuning>.GetProperties()
        |> Array.filter (fun p -> p.PropertyType = typeof<Nullable<bool>>)

    [|
        for set in instructionSets do
            for product in Enum.GetValues<ProductKind>() do
                for choice in 0 .. (1 <<< switches.Length) - 1 do
                    let tuning = Tuning(InstructionSet = set, Product = product, EagerThreads = true)

                    switches
                    |> Array.iteri (fun bit switch -> switch.SetValue(tuning, choice >>> bit &&& 1 = 1))

                    tuning
    |]

/// Some of the tunings, which differ from case to case.
let someTunings count (case: Case) =
    Array.randomSampleWith (Random case.Seed) (min count tunings.Length) tunings

let table (centers: Centers) =
    Array.chunkBySize centers.Columns centers.Values

let centers (fit: KMeansResult) =
    fit.Model.Centers.ToArray() |> Array.chunkBySize fit.Model.Columns

/// All that two fits must share to be called the same.
let outcome (fit: KMeansResult) =
    fit.Labels, centers fit, fit.Cost, fit.Iterations

/// The checked rows, as the engine is given them.
let openCall (tuning: Tuning) case =
    CallContext.ToFit(dataset case, metric case, Scaling.None, RunSettings(1, null, tuning, CancellationToken.None))

let startOf (call: CallContext) (case: Case) =
    InitialCenters.Read(Dataset.Dense case.Start, call)

/// A fit from the case's start.
let refineWith (tuning: Tuning) threads iterations refinement (case: Case) =
    let options =
        KMeansOptions(
            Metric = metric case,
            Refinement = refinement,
            InitialCenters = Dataset.Dense case.Start,
            MaxIterations = iterations,
            Seed = case.Seed,
            Threads = threads,
            Tuning = tuning
        )

    KMeans.Fit(dataset case, case.K, options)

let refine refinement case =
    refineWith (Array.head (someTunings 1 case)) 1 1000 refinement case

/// A fit from a seeding.
let fitWith (tuning: Tuning) threads seeding refinement (case: Case) =
    let options =
        KMeansOptions(
            Metric = metric case,
            Refinement = refinement,
            Seeding = seeding,
            Seed = case.Seed,
            Threads = threads,
            Tuning = tuning
        )

    KMeans.Fit(dataset case, case.K, options)

let audit (case: Case) (labels: int[]) =
    Audit.Run(dataset case, ReadOnlySpan labels, AuditOptions(Metric = metric case, Threads = 1))

/// The refinements that the case's distance allows.
let refinements (case: Case) =
    if case.Distance = Manhattan then
        [ Refinement.Auto; Refinement.Lloyd; Refinement.Medoids ]
    else
        List.ofArray (Enum.GetValues<Refinement>())

/// What double precision cannot resolve in a cost, for each unit of weight: the table in docs/guarantees.md.
let resolution (case: Case) =
    let size = Case.magnitude case

    let least =
        Array.concat case.Rows
        |> Array.filter ((<>) 0.0)
        |> Array.fold (fun a v -> min a (abs v)) 1.0

    let logarithm = 1.0 + max (log (max size 1.0)) -(log least)

    let spread =
        Array.transpose case.Rows
        |> Array.map (fun v -> Array.max v - Array.min v)
        |> Array.max

    let perColumn =
        match case.Distance with
        | Squared
        | Manhattan -> 0.0
        | Cosine -> 1.0
        | KullbackLeibler -> size * logarithm
        | ItakuraSaito -> logarithm
        | Mahalanobis -> spread * (if case.IsSparse then size else spread)
        | Quartic -> square (square size) + square size

    twoTo -46 * float case.Columns * perColumn + 1e-300
