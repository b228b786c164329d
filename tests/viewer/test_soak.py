import subprocess
import sys

import pytest

from scripts.soak import growth


@pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb")
@pytest.mark.slow
def test_a_short_soak(desktop, checkout):
    command = [sys.executable, checkout / "scripts/soak.py", "--minutes", "0", "--size", "480x270"]
    done = subprocess.run(command, env=desktop.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "round 2" in done.stdout and "Traceback" not in done.stderr


def test_a_leak_is_told_from_a_cache_that_fills():
    filling = [{"MB": 400 + 60 * min(n, 4), "Texture": 50 + n % 5} for n in range(30)]
    leaking = [{"MB": 400 + 20 * n, "Texture": 50 + 3 * n} for n in range(30)]
    assert growth(filling) == []
    assert growth(leaking) == ["MB grew by 200", "Texture grew by 30"]
