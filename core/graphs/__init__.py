"""Spiking and tissue systems as graphs, which the terminal and the drawings for papers share."""
