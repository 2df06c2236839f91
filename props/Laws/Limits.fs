/// Size limits always hold, and each assignment under them is the cheapest there is.
module HybridCluster.Props.Limits

open System
open HybridCluster
open HybridCluster.Execution
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

/// Limits that the case's rows can meet: as tight as can be, or looser at either end.
let private limitsOf (case: Case) =
    let random = Random case.Seed
    let least, most = case.Count / case.K, (case.Count + case.K - 1) / case.K

    match random.Next 4 with
    | 0 -> SizeLimits(random.Next(1, least + 1), case.Count)
    | 1 -> SizeLimits(1, random.Next(most, 2 * most))
    | 2 -> SizeLimits(random.Next(1, least + 1), random.Next(most, 2 * most))
    | _ -> SizeLimits(least, most)

let private sizesOf k (labels: int[]) =
    Array.init k (fun j -> labels |> Array.filter ((=) j) |> Array.length)

let private within (limits: SizeLimits) sizes =
    sizes |> Array.forall (fun size -> size >= limits.Least && size <= limits.Most)

let private distances (case: Case) (centers: float[][]) =
    case.Points
    |> Array.map (fun point -> centers |> Array.map (Array.map exact >> Oracle.distance case.Distance point.At))

let private total (table: Rational[][]) (labels: int[]) =
    Array.map2 Array.get table labels |> Array.sum

/// The least cost of all assignments within the limits, each of which is tried.
let private cheapest limits (table: Rational[][]) =
    let k = table[0].Length

    let extend (partial: (int list * Rational) list) (row: Rational[]) =
        [
            for labels, cost in partial do
                for j in 0 .. k - 1 -> j :: labels, cost + row[j]
        ]

    Array.fold extend [ [], zero ] table
    |> List.filter (fst >> Array.ofList >> sizesOf k >> within limits)
    |> List.map snd
    |> List.min

let private requireCheapest (case: Case) limits centers labels =
    let table = distances case centers
    let best = cheapest limits table

    let resolution =
        Product.resolution
            { case with
                Rows = Array.append case.Rows centers
            }

    if best < sqrt Oracle.infinite then
        atMost "Cost" (best * exact (1.0 + 1e-10) + exact (float case.Count * resolution)) (total table labels)

let private fit (tuning: Tuning) threads iterations refinement (limits: SizeLimits) (case: Case) =
    let options =
        KMeansOptions(
            Metric = Product.metric case,
            Refinement = refinement,
            InitialCenters = Dataset.Dense case.Start,
            MinSize = limits.Least,
            MaxSize = limits.Most,
            MaxIterations = iterations,
            Seed = case.Seed,
            Threads = threads,
            Tuning = tuning
        )

    KMeans.Fit(Product.dataset case, case.K, options)

let private unweighted shape distances (law: Case -> unit) =
    forAll (hard shape distances) (fun case -> law { case with Weights = None })

[<Law(300)>]
let ``An assignment under size limits is the cheapest of all, from any prices`` () =
    unweighted { tiny with Rows = 7 } (Squared :: Squared :: Oracle.all) (fun case ->
        use call = Product.openCall (Array.head (Product.someTunings 1 case)) case
        let limits = limitsOf case
        let centerDistances = call.Problem.Measure(Product.startOf call case)
        use transport = new Transport(call.Problem, centerDistances, limits)

        // Each step starts from the prices of centres that were somewhere else.
        for step in 0..2 do
            transport.Solve()
            require (within limits (sizesOf case.K transport.Labels)) (fun () -> $"%A{transport.Labels}: {limits}")
            requireCheapest case limits (Product.table centerDistances.Centers) transport.Labels
            let moved = step % case.K
            let row = call.Problem.Rows[(case.Seed + step) % case.Count]
            call.Problem.Distance.CenterAt(&row, centerDistances.Centers[moved])
            centerDistances.Refresh moved)

[<Law(200)>]
let ``Every method keeps to the size limits, at the cost that it reports`` () =
    unweighted small Oracle.all (fun case ->
        let refinement = List.randomChoiceWith (Random case.Seed) (Product.refinements case)
        let limits = limitsOf case

        let result =
            fit Tuning.Default 1 (if case.Seed % 3 = 0 then 1 else 100) refinement limits case

        let sizes = sizesOf case.K result.Labels
        require (within limits sizes) (fun () -> $"Sizes of {refinement} are %A{sizes} under {limits}")
        equal "Sizes" sizes (result.Sizes |> Seq.map int |> Array.ofSeq)

        let cost =
            Oracle.costWith case.Distance case.Points result.Labels (Product.centers result)

        if cost < sqrt Oracle.infinite then
            let resolution = float case.Count * Product.resolution case
            near $"Cost of {refinement}" (1e-13 * approximate cost + resolution) cost result.Cost)

[<Law(150)>]
let ``Under size limits the labels are the cheapest for the centres returned`` () =
    unweighted tiny [ Squared; Squared; Manhattan; Cosine ] (fun case ->
        let refinement = List.randomChoiceWith (Random case.Seed) (Product.refinements case)
        let limits = limitsOf case

        let result =
            fit Tuning.Default 1 (if case.Seed % 3 = 0 then 1 else 100) refinement limits case

        requireCheapest case limits (Product.centers result) result.Labels)

/// An assignment is the cheapest if no cycle of moves between clusters gains. That scales beyond enumeration.
let private requireNoGainingCycle (case: Case) (limits: SizeLimits) (centers: float[][]) (labels: int[]) =
    let sizes = sizesOf case.K labels

    let costs =
        case.Rows
        |> Array.map (fun row -> centers |> Array.map (Array.map2 (-) row >> fun v -> dot v v))

    // The cheapest move between each two clusters. The last node stands for a change of size within the limits.
    let pool = case.K
    let moves = Array2D.create (pool + 1) (pool + 1) infinity
    let slack = 1e-10 * Array.sum (Array.map2 Array.get costs labels)

    for costs, own in Array.zip costs labels do
        for j in 0 .. pool - 1 do
            moves[own, j] <- min moves[own, j] (costs[j] - costs[own] + slack)

    for j in 0 .. pool - 1 do
        moves[j, pool] <- if sizes[j] < limits.Most then 0.0 else infinity
        moves[pool, j] <- if sizes[j] > limits.Least then 0.0 else infinity

    for via in 0..pool do
        for a in 0..pool do
            for b in 0..pool do
                moves[a, b] <- min moves[a, b] (moves[a, via] + moves[via, b])

    for j in 0..pool do
        require (moves[j, j] >= 0.0) (fun () -> $"A cycle through {j} gains {-moves[j, j]}")

[<Law(40)>]
let ``Under size limits no exchange of rows round any clusters gains`` () =
    unweighted { large with Rows = 200; Columns = 6 } [ Squared ] (fun case ->
        let limits = limitsOf case

        let result =
            fit (Array.head (Product.someTunings 1 case)) 1 2 Refinement.Lloyd limits case

        requireNoGainingCycle case limits (Product.centers result) result.Labels)

[<Law(150)>]
let ``Nor does it where some rows have more cheap moves than can be listed`` () =
    unweighted tiny [ Squared ] (fun drawn ->
        // The centres lie on the axes. Most rows are close to one, and the others about equally far from all.
        let random = Random drawn.Seed
        let k = random.Next(12, 40)

        let axis j =
            Array.init k (fun c -> if c = j then 1.0 else 0.0)

        let jitter size =
            Array.map (fun value -> value + size * random.NextDouble())

        // Those others rank the centres much alike, so the few that they list are soon full.
        let hub, spread = jitter 0.01 (Array.zeroCreate k), twoTo -(random.Next(7, 14))
        let rarity = random.Next(3, 12)

        let row _ =
            if random.Next rarity = 0 then
                jitter spread hub
            else
                jitter 0.01 (axis (random.Next k))

        let case =
            { drawn with
                Storage = Doubles
                Rows = Array.init (k * random.Next(3, 12)) row
                Start = Array.init k axis
            }

        use call = Product.openCall (Array.head (Product.someTunings 1 case)) case
        let limits = limitsOf case

        use transport =
            new Transport(call.Problem, call.Problem.Measure(Product.startOf call case), limits)

        transport.Solve()
        requireNoGainingCycle case limits case.Start transport.Labels)

[<Law(25)>]
let ``A fit under size limits has the same bits with any threads, instruction set and strategy`` () =
    unweighted large [ Squared; Squared; Cosine; Manhattan; KullbackLeibler ] (fun case ->
        let run tuning threads =
            Product.outcome (fit tuning threads 4 Refinement.Lloyd (limitsOf case) case)

        let expected = run Tuning.Default 1

        for tuning in Product.someTunings 3 case do
            equal $"Result of {tuning}" expected (run tuning 3))

[<Law(60)>]
let ``Under size limits the default never ends above plain Lloyd from the same start`` () =
    unweighted { small with Rows = 40 } [ Squared ] (fun case ->
        let cost refinement =
            (fit Tuning.Default 1 100 refinement (limitsOf case) case).Cost

        atMost "Cost" (exact (cost Refinement.Lloyd * (1.0 + 1e-12))) (exact (cost Refinement.Auto)))
