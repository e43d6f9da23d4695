"""Plots in SVG, PDF and PNG files. Only `painting` and `lettering` import matplotlib."""
