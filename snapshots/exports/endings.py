"""File names that promise something which pstep does not write."""

import os

_FOREIGN_ENDINGS = (
    ".pdf .svg .png .jpg .jpeg .gif .webp .bmp .tif .tiff .eps .ps .dot .html .htm .md .xml .yaml "
    ".yml .tsv .xls .xlsx .ods .doc .docx .parquet .npy .npz .h5 .gz .zip .zst"
)


def is_foreign(path: str) -> bool:
    return os.path.splitext(path)[1].lower() in _FOREIGN_ENDINGS.split()
