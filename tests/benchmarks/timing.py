"""The time and memory of one whole process."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ASSESS = str(Path(sys.executable).with_name("assess"))


def measure(command, folder=None):
    """Wall seconds, and the peak MiB of the largest process."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, status
        output.seek(0)
        if status:
            sys.exit(f"{' '.join(command)} failed:\n{output.read().decode()}")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
