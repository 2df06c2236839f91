/// Savaresi and Boley, "A Comparative Analysis on the Bisecting K-Means and the PDDP Clustering Algorithms":
/// 2-means on a uniform ellipse with semi-axes 1 and a. The angle alpha is that from the long axis to the line
/// through the centres.
module HybridCluster.Props.Ellipse

open System
open FsCheck.FSharp
open HybridCluster
open HybridCluster.Props

let private count = 200_000

let private ellipse a (seed: int) =
    let random, values = Random seed, Array.zeroCreate (2 * count)

    for i in 0 .. count - 1 do
        let radius, angle = sqrt (random.NextDouble()), 2.0 * Math.PI * random.NextDouble()
        values[2 * i] <- radius * cos angle
        values[2 * i + 1] <- a * radius * sin angle

    Dataset.Dense(values, 2)

let private lloyd data iterations alpha =
    let start = Dataset.Dense([| cos alpha; sin alpha; -cos alpha; -sin alpha |], 2)

    KMeans.Fit(
        data,
        2,
        KMeansOptions(Refinement = Refinement.Lloyd, InitialCenters = start, MaxIterations = iterations, Threads = 1)
    )

let private tangent (fit: KMeansResult) =
    let c = Product.centers fit
    (c[0][1] - c[1][1]) / (c[0][0] - c[1][0])

/// How far sampling can turn one step, with the ellipse stretched to a disc. There a coordinate has variance at most
/// 1/4 and lies within 2 of its mean, so by Bernstein's inequality the mean of a half's m rows is within
/// e = sqrt(L / 2m) + 4 L / 3m of its limit, but for a chance of 2 exp(-L). The two means are 8 / 3 pi apart, and their
/// difference is off by at most 2 sqrt 2 e.
let private turn =
    let l, m = 22.0, 0.49 * float count
    let e = sqrt (l / (2.0 * m)) + 4.0 * l / (3.0 * m)
    asin (2.0 * sqrt 2.0 * e / (8.0 / (3.0 * Math.PI)))

let private forEllipses law =
    let between low high =
        Gen.choose (0, 1000) |> Gen.map (fun i -> low + (high - low) * float i / 1000.0)

    Prop.forAll
        (Gen.zip3 (between 0.4 0.9) (between 0.5 1.2) (Gen.choose (0, 1_000_000))
         |> Arb.fromGen)
        law

[<Law(12)>]
let ``One Lloyd step gives tan alpha' = a^2 tan alpha`` () =
    forEllipses (fun (a, alpha, seed) ->
        let after = tangent (lloyd (ellipse a seed) 1 alpha)
        near "Angle on the disc" turn (exact (atan (a * a * tan alpha / a))) (atan (after / a)))

[<Law(5)>]
let ``2-means converges to PDDP's cut`` () =
    forEllipses (fun (a, alpha, seed) ->
        let data = ellipse a seed

        let pddp =
            DivisiveClustering.Fit(data, DivisiveOptions(Split = SplitRule.PrincipalMean, K = 2, Threads = 1))

        let same =
            Array.map2 (fun x y -> if x = y then 1.0 else 0.0) (lloyd data 1000 alpha).Labels pddp.Labels

        // A contraction by a^2 that is turned at each step rests within turn / (1 - a^2), and a share angle / pi lies
        // between two cuts.
        near
            "Share of rows on other sides"
            (turn / (1.0 - a * a) / Math.PI)
            zero
            (0.5 - abs (Array.average same - 0.5)))

[<Law(5)>]
let ``The iterations grow with -1 / ln a^2`` () =
    forEllipses (fun (a, _, seed) ->
        let data, first, last = ellipse a seed, 1.2, 0.25
        let predicted = log (tan first / last) / -log(a * a)

        let isThere iterations =
            iterations > 0 && tangent (lloyd data iterations first) <= last

        let early, late = int (0.75 * predicted), int (ceil (1.25 * predicted))
        require (not (isThere early) && isThere late) (fun () -> $"Not between {early} and {late} iterations"))
