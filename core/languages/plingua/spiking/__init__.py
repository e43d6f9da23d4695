"""The kind `spiking_psystems`, which has sentences and rules of its own."""
