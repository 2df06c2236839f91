/// Fast arithmetic only rules centres out, so its bounds must hold for the exact scores.
module HybridCluster.Props.Filters

open System
open System.Reflection
open Microsoft.FSharp.NativeInterop
open HybridCluster
open HybridCluster.Assignment
open HybridCluster.Data
open HybridCluster.Distances
open HybridCluster.Execution
open HybridCluster.Kernels
open HybridCluster.Refinements
open HybridCluster.Props
open HybridCluster.Props.Generators

/// What a filter bounds: the distance, or for a divergence the linear form that the centerDistances holds.
let private score (case: Case) (centerDistances: CenterDistances) (x: Rational[]) (j: int) =
    match centerDistances with
    | :? BregmanDistances as linear ->
        let shifted = not (isNull linear.Origin || case.IsSparse)

        let x =
            if shifted then
                Array.map2 (-) x (Array.map exact linear.Origin)
            else
                x

        let product x slope =
            if x = zero then zero
            elif slope = infinity then Oracle.infinite
            else x * exact slope

        exact (if shifted then linear.Terms[j] else linear.TermFromZero j)
        + Array.sum (Array.map2 product x (linear.Slopes[j].ToArray()))
    | _ -> Oracle.distance case.Distance x (Array.map exact (centerDistances.Centers[j].ToArray()))

let private encloses what (lower: float32) (upper: float32) value =
    if lower <> -infinityf then
        require (Single.IsFinite lower) (fun () -> $"{what}: the lower bound is {lower}")
        atMost $"{what}, lower bound" value (exact (float lower))

    if upper <> infinityf then
        require (Single.IsFinite upper) (fun () -> $"{what}: the upper bound is {upper}")
        atMost $"{what}, upper bound" (exact (float upper)) value

/// A row of zeros has no direction. All centres tie for it, which the laws of labels check.
let private hasScores (case: Case) row =
    case.Distance <> Cosine || Array.exists ((<>) 0.0) case.Rows[row]

let private checkScreens tunings (case: Case) =
    let points = case.Points
    let mutable scores = None

    for tuning in Product.someTunings tunings case do
        use call = Product.openCall tuning case
        let centerDistances = call.Problem.Measure(Product.startOf call case)
        use filter = Filter.For(call.Problem, centerDistances, 1)
        filter.Load()

        if scores.IsNone then
            scores <-
                Some(
                    points
                    |> Array.map (fun p -> Array.init case.K (score case centerDistances p.At))
                )

        let tile = filter.TileOf 0

        for first in 0 .. tile.Lanes .. case.Count - 1 do
            tile.Take(first, case.Count)
            filter.Bound tile

            for lane in
                [ 0 .. tile.Count - 1 ]
                |> List.filter (fun lane -> hasScores case (first + lane)) do
                for j in 0 .. case.K - 1 do
                    let value = scores.Value[first + lane][j] * exact filter.Unit
                    let place = $"row {first + lane}, centre {j}, {filter.GetType().Name}, {tuning}"
                    let lower = tile.Bound(j, lane)
                    encloses $"Table of {place}" lower (filter.Upper(tile, lane, j)) value
                    let struct (lower, upper) = filter.Refine(tile, lane, j)
                    encloses $"Refinement of {place}" lower upper value

[<Law(400)>]
let ``Every filter's bounds enclose the exact scores`` () =
    forAll (hard small Oracle.all) (checkScreens 6)

[<Law(200)>]
let ``Every filter's bounds enclose the exact scores in many columns`` () =
    forAll (hard wide (Squared :: Squared :: Oracle.all)) (checkScreens 8)

/// With more rows than directions something is left over. Where a centre's remainder is parallel to a row's, the
/// projection has no slack.
[<Law(30)>]
let ``The projection's bounds hold where they are tight`` () =
    forAll (generic { Rows = 24; Columns = 30; K = 6 } [ Squared ]) (fun case ->
        let case =
            { case with
                Storage = (if case.IsSingle then Floats else Doubles)
            }

        use call = Product.openCall Tuning.Default case

        let along share =
            Array.map2 (fun origin x -> origin + share * (x - origin)) call.Problem.Cache.Origin

        checkScreens
            8
            { case with
                Start = case.Start |> Array.mapi (fun j -> along (0.4 * float j))
            })

/// Sums of thousands of equal products drift as far as a float sum can.
[<Law(25)>]
let ``The bounds hold where rounding errors add up`` () =
    forAll (hard { Rows = 4; Columns = 1; K = 3 } [ Squared; Manhattan; KullbackLeibler ]) (fun case ->
        let repeat =
            Array.map (fun (row: float[]) -> Array.create (500 + case.Seed % 1500) row[0])

        checkScreens
            8
            { case with
                Rows = repeat case.Rows
                Start = repeat case.Start
            })

[<Law(300)>]
let ``A search bounds the nearest centre from above and all others from below`` () =
    forAll (hard wide [ Squared; Squared; Manhattan; Cosine ]) (fun case ->
        use call = Product.openCall (Array.head (Product.someTunings 1 case)) case
        let centerDistances = call.Problem.Measure(Product.startOf call case)
        use search = new NearestSearch(call.Problem, centerDistances, 1)
        search.Filter.Load()
        let tile, points = search.Filter.TileOf 0, case.Points
        tile.Take(0, case.Count)
        search.Search tile

        for row in List.filter (hasScores case) [ 0 .. tile.Count - 1 ] do
            for j in 0 .. case.K - 1 do
                let value = score case centerDistances points[row].At j * exact search.Filter.Unit

                if j = NativePtr.get tile.Nearest row then
                    encloses $"Row {row}, its nearest" -infinityf (NativePtr.get tile.Upper row) value
                else
                    encloses $"Row {row}, centre {j}" (NativePtr.get tile.Second row) infinityf value)

/// Moves a centre along its line to a row, where the triangle inequality has no slack: part of the way, or to
/// just inside or outside the distance of that row's own centre.
let private provoke (random: Random) (case: Case) (clustering: Clustering) =
    let row, j = random.Next case.Count, random.Next case.K
    let centers = Product.table clustering.Centers
    let x = case.Rows[row]

    let length (c: float[]) =
        sqrt (Array.map2 (fun a b -> square (a - b)) x c |> Array.sum)

    let tie = length centers[clustering.Labels[row]] / length centers[j]

    let share =
        match random.Next 3 with
        | 0 when tie < 1.0 -> tie * (1.0 + float (random.Next(-1, 2)) * twoTo -(random.Next(10, 50)))
        | 1 -> 1.0 + (random.NextDouble() - 0.5) * twoTo -(random.Next 30)
        | _ -> 2.0 * random.NextDouble()

    let moved = Array.map2 (fun x c -> x + (c - x) * share) x centers[j]
    clustering.Problem.Distance.Normalize(Span moved)
    moved.CopyTo(clustering.Centers.Values, j * case.Columns)
    clustering.CenterDistances.Refresh j

/// Assigns the rows again and again while the centres are provoked, and checks each outcome.
let private whileCentersMove rounds check (case: Case) =
    let withBounds =
        Product.tunings |> Array.filter (fun tuning -> tuning.Bounds = Nullable true)

    let random = Random case.Seed
    use call = Product.openCall (Array.randomChoiceWith random withBounds) case
    use clustering = new Clustering(call.Problem, Product.startOf call case)

    for _ in 1..rounds do
        clustering.Reassign() |> ignore
        check clustering

        for _ in 0 .. random.Next 3 do
            provoke random case clustering

let private field<'a> name (owner: obj) =
    owner.GetType().GetField(name, BindingFlags.NonPublic ||| BindingFlags.Instance).GetValue owner :?> 'a

[<Law(200)>]
let ``Bounds kept across iterations enclose the exact distances`` () =
    forAll (hard small [ Squared; Squared; Cosine ]) (fun case ->
        let points = case.Points

        let check (clustering: Clustering) =
            let bounds = field<HamerlyBounds> "bounds" clustering
            let upper, lower = field<float32[]> "upper" bounds, field<float32[]> "lower" bounds

            for row in List.filter (hasScores case) [ 0 .. case.Count - 1 ] do
                for j in 0 .. case.K - 1 do
                    let squared =
                        score case clustering.CenterDistances points[row].At j
                        * exact clustering.Search.Filter.Unit

                    if j = clustering.Labels[row] then
                        encloses $"Row {row}, its own" -infinityf upper[row] (sqrt (max zero squared))
                    else
                        encloses $"Row {row}, centre {j}" lower[row] infinityf (sqrt (max zero squared))

        whileCentersMove 8 check case)

[<Law(100)>]
let ``The bounds of candidate lists enclose the exact distances, also after a centre has left for afar`` () =
    forAll (hard small [ Squared ]) (fun stored ->
        let case =
            { stored with
                Storage = Doubles
                Start = Array.init (stored.K + CandidateLists.Length) (fun j -> stored.Start[j % stored.K])
            }

        use call = Product.openCall Tuning.Default case
        use clustering = new Clustering(call.Problem, Product.startOf call case)
        let filter, centerDistances = clustering.Search.Filter, clustering.CenterDistances
        use lists = new CandidateLists(filter)
        let nearest = Array.zeroCreate case.Count
        lists.Build nearest

        // The far centre changes the filter's units.
        let unit = filter.Unit
        clustering.Centers[case.K - 1].Fill(twoTo 12 * Case.magnitude case)
        centerDistances.Refresh(case.K - 1)
        lists.Advance()
        countsIf (filter.Unit <> unit)

        for row, point in Array.indexed case.Points do
            let squared j =
                score case centerDistances point.At j * exact filter.Unit

            encloses $"Row {row}, its own" -infinityf (lists.Upper(row, nearest[row])) (squared nearest[row])

            for entry in lists[row].ToArray() do
                encloses $"Row {row}, centre {entry.Center}" (lists.Lower entry) infinityf (squared entry.Center))

[<Law(200)>]
let ``However the centres move, bounds never hide a nearer one`` () =
    forAll (hard { large with Columns = 6; K = 12 } [ Squared ]) (fun case ->
        let check (clustering: Clustering) =
            let plain =
                Array.map (Oracle.plainNearest Squared (Product.table clustering.Centers)) case.Rows

            equal "Labels" plain clustering.Labels

        whileCentersMove 20 check case)
