"""The Textual app."""

import os

# Textual reads this when it is imported. At its 60, a key would wait up to 17 ms to be painted.
os.environ.setdefault("TEXTUAL_FPS", "500")
