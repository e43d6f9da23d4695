"""The data of a P system: multisets, rules, configurations and steps. Nothing here searches."""
