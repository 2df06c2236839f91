/// Fast arithmetic only rules centres out, so its bounds must hold for the exact scores.
module HybridCluster.Props.Screens

open System
open System.Reflection
open Microsoft.FSharp.NativeInterop
open HybridCluster
open HybridCluster.Props
open HybridCluster.Props.Generators

/// What a screen bounds: the distance, or for a divergence the linear form that the ruler holds.
let private score (case: Case) (ruler: Ruler) (x: Rational[]) (j: int) =
    match ruler with
    | :? BregmanRuler as linear ->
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
    | _ -> Oracle.distance case.Distance x (Array.map exact (ruler.Centers[j].ToArray()))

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
        let ruler = call.Problem.Measure(Product.startOf call case)
        use screen = Screen.For(call.Problem, ruler, 1)
        screen.Load()

        if scores.IsNone then
            scores <- Some(points |> Array.map (fun p -> Array.init case.K (score case ruler p.At)))

        let tile = screen.TileOf 0

        for first in 0 .. tile.Lanes .. case.Count - 1 do
            tile.Take(first, case.Count)
            screen.Bound tile

            for lane in
                [ 0 .. tile.Count - 1 ]
                |> List.filter (fun lane -> hasScores case (first + lane)) do
                for j in 0 .. case.K - 1 do
                    let value = scores.Value[first + lane][j] * exact screen.Unit
                    let place = $"row {first + lane}, centre {j}, {screen.GetType().Name}, {tuning}"
                    let lower = tile.Bound(j, lane)
                    encloses $"Table of {place}" lower (screen.Upper(tile, lane, j)) value
                    let struct (lower, upper) = screen.Refine(tile, lane, j)
                    encloses $"Refinement of {place}" lower upper value

[<Law(400)>]
let ``Every screen's bounds enclose the exact scores`` () =
    forAll (hard small Oracle.all) (checkScreens 6)

[<Law(200)>]
let ``Every screen's bounds enclose the exact scores in many columns`` () =
    forAll (hard wide (Squared :: Squared :: Oracle.all)) (checkScreens 8)

/// With more rows than directions something is left over. Where a centre's remainder is parallel to a row's, the projection has no slack.
[<Law(30)>]
let ``The projection's bounds hold where they are tight`` () =
    forAll (generic { Rows = 24; Columns = 30; K = 6 } [ Squared ]) (fun case ->
        let case =
            { case with
                Storage = (if case.IsSingle then Floats else Doubles)
            }

        use call = Product.openCall Tuning.Default case

        let along share =
            Array.map2 (fun origin x -> origin + share * (x - origin)) call.Problem.Frame.Origin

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
        let ruler = call.Problem.Measure(Product.startOf call case)
        use search = new NearestSearch(call.Problem, ruler, 1)
        search.Screen.Load()
        let tile, points = search.Screen.TileOf 0, case.Points
        tile.Take(0, case.Count)
        search.Search tile

        for row in List.filter (hasScores case) [ 0 .. tile.Count - 1 ] do
            for j in 0 .. case.K - 1 do
                let value = score case ruler points[row].At j * exact search.Screen.Unit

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
    clustering.Problem.Geometry.Normalize(Span moved)
    moved.CopyTo(clustering.Centers.Values, j * case.Columns)
    clustering.Ruler.Refresh j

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
            let bounds = field<Bounds> "bounds" clustering
            let upper, lower = field<float32[]> "upper" bounds, field<float32[]> "lower" bounds

            for row in List.filter (hasScores case) [ 0 .. case.Count - 1 ] do
                for j in 0 .. case.K - 1 do
                    let squared =
                        score case clustering.Ruler points[row].At j
                        * exact clustering.Search.Screen.Unit

                    if j = clustering.Labels[row] then
                        encloses $"Row {row}, its own" -infinityf upper[row] (sqrt (max zero squared))
                    else
                        encloses $"Row {row}, centre {j}" lower[row] infinityf (sqrt (max zero squared))

        whileCentersMove 8 check case)

[<Law(200)>]
let ``However the centres move, bounds never hide a nearer one`` () =
    forAll (hard { large with Columns = 6; K = 12 } [ Squared ]) (fun case ->
        let check (clustering: Clustering) =
            let plain =
                Array.map (Oracle.plainNearest Squared (Product.table clustering.Centers)) case.Rows

            equal "Labels" plain clustering.Labels

        whileCentersMove 20 check case)
