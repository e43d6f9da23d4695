"""The files of Snapse and of every WebSnapse, which hold spiking systems."""
