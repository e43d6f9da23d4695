from pathlib import Path

import pytest


@pytest.fixture
def traced(pstep):
    def record(text, name="m", *options):
        Path(f"{name}.psys").write_text(text, encoding="utf-8")
        assert pstep("run", f"{name}.psys", "-o", f"{name}.ptrace", *options).status == 0
        return f"{name}.ptrace"

    return record
