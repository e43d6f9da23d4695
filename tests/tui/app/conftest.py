import time

import pytest

from pstep.tui.app.driver import Driver


@pytest.fixture
def leisurely_tasks(monkeypatch):
    """A task rests at each step. After every key, the pilot waits a second for a busy process."""
    pulse = Driver._pulse
    monkeypatch.setattr(Driver, "_pulse", lambda *given: time.sleep(0.02) or pulse(*given))
