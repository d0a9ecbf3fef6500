"""Plain functions that turn a plan into a Plotly chart, a map layer or the side panel's lines."""
