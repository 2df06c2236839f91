// Draws the report's plots. No text of the user's passes through here, so none can reach plotly's markup.
(() => {
    "use strict";
    const data = JSON.parse(document.getElementById("data").textContent);
    const palette = [
        "#3b78b5",
        "#f08a24",
        "#3f9e57",
        "#d6474b",
        "#8e6bbf",
        "#22b0bd",
        "#d873b7",
        "#94653f",
        "#b3b22b",
        "#5c6b7a",
    ];
    const ink = "#1d2733";
    const grey = "#b8bfc8";

    // Past the palette, hues step by the golden angle, so that near numbers get far colours.
    const color = (cluster) =>
        cluster < 0
            ? grey
            : (palette[cluster] ?? `hsl(${Math.round(cluster * 137.508) % 360}, 60%, ${38 + (cluster % 3) * 11}%)`);
    const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;
    const axis = (text, more) => ({
        title: { text, standoff: 8 },
        gridcolor: "#edf0f4",
        zeroline: false,
        automargin: true,
        exponentformat: "e",
        minexponent: 6,
        ...more,
    });
    const dashed = (x) => ({
        type: "line",
        x0: x,
        x1: x,
        y0: 0,
        y1: 1,
        yref: "paper",
        line: { color: palette[3], width: 1.5, dash: "dash" },
    });
    const pick = (values, places) => places.map((place) => values[place]);

    function placesBy(keys) {
        const places = new Map();
        keys.forEach((key, place) => (places.get(key) ?? places.set(key, []).get(key)).push(place));
        return [...places];
    }

    function draw(target, traces, layout) {
        const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: ink };
        const shared = { font, margin: { l: 10, r: 10, t: 10, b: 10 }, showlegend: false, hovermode: "closest" };
        const tools = {
            displayModeBar: target === "scatter" && "hover",
            displaylogo: false,
            modeBarButtonsToRemove: ["select2d", "lasso2d"],
        };
        Plotly.newPlot(target, traces, { ...shared, ...layout }, { responsive: true, ...tools });
    }

    function scatter({ cluster, row, axes: [first, second] }) {
        const few = data.k <= 20;
        const y = second?.rows ?? cluster;
        const marker = { size: row.length > 2000 ? 4 : 7, opacity: 0.75 };
        const trace = (places, name, markerColor) => ({
            name,
            mode: "markers",
            x: pick(first.rows, places),
            y: pick(y, places),
            marker: { ...marker, color: markerColor },
            customdata: places.map((place) => [row[place], cluster[place]]),
            hovertemplate: "row %{customdata[0]}, cluster %{customdata[1]}<extra></extra>",
        });
        const groups = placesBy(cluster).sort(([a], [b]) => a - b);
        const traces = few
            ? groups.map(([label, places]) => trace(places, label < 0 ? "outliers" : `${label}`, color(label)))
            : [trace([...cluster.keys()], "rows", cluster.map(color))];

        // A number stands amid its cluster's points. The centre would not do: under the cosine it lies outside them.
        const numbered = groups.filter(([label]) => label >= 0 && data.k <= 200);
        const middles = (values) =>
            numbered.map(([, places]) => pick(values, places).reduce((sum, value) => sum + value) / places.length);
        traces.push({
            name: "numbers",
            mode: "markers+text",
            x: middles(first.rows),
            y: middles(y),
            text: numbered.map(([label]) => `${label}`),
            hoverinfo: "skip",
            marker: { size: few ? 19 : 16, color: "#fff", opacity: 0.9, line: { color: ink, width: 1 } },
            textfont: { size: few ? 11 : 9 },
        });
        draw("scatter", traces, {
            margin: { l: 10, r: 10, t: 26, b: 10 },
            showlegend: few,
            legend: { itemsizing: "constant", y: 0.5 },
            xaxis: axis(`First direction (${percent(first.share)} of the variance)`),
            yaxis: second
                ? axis(`Second direction (${percent(second.share)})`)
                : axis("Cluster", few ? { dtick: 1 } : {}),
        });
    }

    function dendrogram(splits) {
        const leaves = [],
            lines = { x: [], y: [] },
            nodes = [];

        // A child below 0 is the leaf ~child; one past the list is a subtree that is not drawn.
        function place(node) {
            const split = splits[node];
            if (!split) return { x: leaves.push(node) - 1, y: 0 };
            const left = place(split.first),
                right = place(split.second),
                height = Math.sqrt(split.cost);
            lines.x.push(left.x, left.x, right.x, right.x, null);
            lines.y.push(left.y, height, height, right.y, null);
            return (nodes[node] = { x: (left.x + right.x) / 2, y: height });
        }
        place(0);
        draw(
            "dendrogram",
            [
                { ...lines, mode: "lines", line: { color: "#55616f", width: 1.3 }, hoverinfo: "skip" },
                {
                    x: nodes.map((node) => node.x),
                    y: nodes.map((node) => node.y),
                    mode: "markers+text",
                    marker: { size: 5, color: ink },
                    text: splits.map((_, s) => (s < data.densities.length ? `${s}` : "")),
                    textposition: "top right",
                    hoverinfo: "text",
                    hovertext: splits.map(
                        (split, s) =>
                            `split ${s}: weight ${Number(split.weight.toPrecision(9))}, ` +
                            `explains ${percent(split.share)} of the scatter`,
                    ),
                },
                {
                    x: [...leaves.keys()],
                    y: leaves.map(() => 0),
                    mode: "markers",
                    marker: { size: 9, color: leaves.map((node) => color(~node)) },
                    hoverinfo: "skip",
                },
            ],
            {
                xaxis: axis("Cluster", {
                    showgrid: false,
                    tickvals: [...leaves.keys()],
                    ticktext: leaves.map((node) => (node < 0 ? `${~node}` : "+")),
                }),
                yaxis: axis("Square root of the cost"),
            },
        );
    }

    function densities(curves) {
        const panels = curves.map(() =>
            document.getElementById("densities").appendChild(document.createElement("div")),
        );
        curves.forEach(({ x, y, cut }, s) =>
            draw(
                panels[s],
                [{ x, y, mode: "lines", fill: "tozeroy", line: { color: palette[0], width: 1.5 }, hoverinfo: "skip" }],
                {
                    title: {
                        text: `Split ${s} explains ${percent(data.splits[s].share)}`,
                        font: { size: 13 },
                        x: 0.04,
                    },
                    margin: { l: 10, r: 10, t: 30, b: 10 },
                    xaxis: axis(""),
                    yaxis: { visible: false },
                    shapes: [dashed(cut)],
                },
            ),
        );
    }

    // One trace for each stage, broken wherever another stage or run comes between.
    function history({ step, cost, stage, restart }) {
        const traces = placesBy(stage).map(([name, places], number) => {
            const broken = places.flatMap((place, i) =>
                i > 0 && (places[i - 1] !== place - 1 || restart[place - 1] !== restart[place]) ? [-1, place] : [place],
            );
            const along = (values) => broken.map((place) => values[place] ?? null);
            return {
                name,
                x: along(step),
                y: along(cost),
                mode: "lines+markers",
                marker: { size: step.length > 200 ? 3 : 6 },
                line: { color: color(number) },
            };
        });
        draw("history", traces, {
            showlegend: traces.length > 1,
            legend: { x: 1, xanchor: "right", y: 0.9 },
            xaxis: axis("Step", step.length < 8 ? { dtick: 1 } : {}),
            yaxis: axis("Cost"),
        });
    }

    function evidence({ k, score, suggested, found, runnersUp }) {
        const hovertemplate = "k = %{x}: %{y:.3f}<extra></extra>";
        const curve = {
            x: k,
            y: score,
            mode: "lines+markers",
            line: { color: grey },
            showlegend: false,
            hovertemplate,
        };
        const marks = (name, x, marker) => ({
            name,
            x,
            y: x.map((one) => score[k.indexOf(one)]),
            mode: "markers",
            marker,
            hovertemplate,
        });
        const traces = [
            curve,
            marks(found ? "Chosen" : "For segments anyway", [suggested], { size: 14, color: palette[0] }),
            marks("Runners-up", runnersUp, { size: 10, color: palette[1] }),
        ];
        draw("evidence", traces, {
            showlegend: true,
            legend: { orientation: "h", y: 1.12 },
            xaxis: axis("Number of clusters", k.length < 12 ? { dtick: 1 } : {}),
            yaxis: axis("Silhouette score"),
        });
    }

    for (const row of document.querySelectorAll("[data-cluster]"))
        row.style.setProperty("--color", color(Number(row.dataset.cluster)));
    for (const [name, plot] of Object.entries({ scatter, splits: dendrogram, densities, history, evidence })) {
        if (data[name]) plot(data[name]);
    }
})();
