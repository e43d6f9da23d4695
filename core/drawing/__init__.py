"""A configuration as papers draw it: laid out once as plain shapes, and written as SVG or TikZ."""
