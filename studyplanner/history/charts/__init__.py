"""Where the marks of each chart go. The templates under `history/charts/` draw them as SVG."""
