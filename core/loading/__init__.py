"""From a file to a model, in whichever language it is."""
