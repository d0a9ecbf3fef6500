"""School by school in bell order: which could share buses, and which do."""

import networkx as nx
import plotly.graph_objects as go

from dashboard.figures.style import chart, plain
from dashboard.state.shown_plan import ShownPlan
from solver.model.wording import counted, shortened
from solver.reports.palette import MAIN, PALE_SHARED, SECOND

MOST_SCHOOLS = 400
MOST_LABELS = 13
LETTERS_ACROSS = 105


def compatibility_chart(shown: ShownPlan) -> go.Figure:
    """Rows are the schools that a bus could leave, and columns those that it could go on to."""
    graph, sharing = shown.compatibility.school_graph, shown.compatibility.sharing
    if not graph.edges and not sharing:
        title = "No trip ends in time for another, so each needs its own bus. Spread the bells."
        return chart([], title, xaxis_visible=False, yaxis_visible=False)
    shared = {school for school, _ in sharing}
    earlier = [school for school in graph if graph.out_degree(school) or school in shared]
    later = [school for school in graph if graph.in_degree(school) or school in shared]
    names = {school.id: plain(school.name) for school in shown.compatibility.schools}
    shares = nx.bipartite.biadjacency_matrix(graph, earlier, later, weight="share").toarray()
    used = [(a, b, links) for a, b, links in graph.edges(data="links") if links]
    roomy = max(len(earlier), len(later)) <= MOST_LABELS
    heat = go.Heatmap(
        z=100 * shares,
        zmin=0,
        zmax=100,
        xgap=2 * roomy,
        ygap=2 * roomy,
        colorscale=[[0, "rgba(139, 148, 158, 0.12)"], [1, MAIN]],
        colorbar={"thickness": 8, "ticksuffix": "%", "outlinewidth": 0, "dtick": 50},
        text=[[f"{names[a]} → {names[b]}" for b in later] for a in earlier],
        hovertemplate="%{text}<br>%{z:.0f}% of its trips end in time<extra></extra>",
    )
    links = go.Scatter(
        x=[later.index(b) for _, b, _ in used],
        y=[earlier.index(a) for a, _, _ in used],
        text=[count for _, _, count in used],
        mode="markers+text" if roomy else "markers",
        marker={"color": SECOND, "size": 15 if roomy else 4},
        hoverinfo="text",
        hovertext=[f"{names[a]} → {names[b]}<br>The plan links {count}" for a, b, count in used],
    )

    together = go.Scatter(
        x=[later.index(b) + 0.25 * bool(graph.edges) for _, b in sharing],
        y=[earlier.index(a) for a, _ in sharing],
        text=list(sharing.values()),
        mode=links.mode,
        marker={"color": PALE_SHARED, "symbol": "square", "size": 17 if roomy else 4},
        hoverinfo="text",
        hovertext=[
            f"{names[a]} and {names[b]}<br>share {counted(trips, 'trip')}"
            for (a, b), trips in sharing.items()
        ],
    )
    title = "Share of a school's trips that end in time for another (blue), and links used (dots)"
    if sharing:
        title = (
            "Trips that end in time for another (blue), links used (dots), shared trips (squares)"
        )

    def axis(schools: list[str], title: str, lines: int) -> dict[str, object]:
        ticks = range(0, len(schools), 1 if roomy else 1 + len(schools) // 7)
        labels = [shown.district.school(schools[tick]) for tick in ticks]
        texts = [
            _label(school.name, lines, len(schools))
            if roomy
            else shown.preferences.time(shown.bell(school))
            for school in labels
        ]
        return {
            "tickvals": list(ticks),
            "ticktext": texts,
            "showgrid": False,
            "ticks": "",
            "title_text": title,
        }

    return chart(
        [heat, links, together],
        title,
        xaxis={
            **axis(later, "Then to", 2),
            "tickangle": 0,
            "range": [-0.5, len(later) - 0.5],
            "tickfont_size": 9,
        },
        yaxis={
            **axis(earlier, "From", 1),
            "range": [len(earlier) - 0.5, -0.5],
            "tickfont_size": 10,
        },
    )


def _label(name: str, lines: int, columns: int) -> str:
    letters = LETTERS_ACROSS // columns
    wrapped = [shortened(word, letters) for word in name.split(maxsplit=1)] if lines > 1 else []
    return "<br>".join(map(plain, wrapped or [shortened(name, 24)]))
