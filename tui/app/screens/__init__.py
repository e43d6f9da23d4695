"""The screens, which compose the other parts and route between them."""
