"""Computes the geometry of the charts. The templates under `history/charts/` draw them as SVG."""
