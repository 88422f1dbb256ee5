"""Runs one command and measures it. Every suite of the benchmark is built on this."""

import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("CLUSTERCERT", str(ROOT / "target/release/clustercert"))
DATA = Path(os.environ.get("CLUSTERCERT_DATA", ROOT.parent / "shared/data"))


@dataclass
class Run:
    seconds: float
    peak_mib: float
    exit_code: int
    timed_out: bool
    stdout: str
    stderr: str

    def json(self) -> Any:
        if not self.stdout.strip():
            raise SystemExit(f"no result (exit code {self.exit_code}): {self.stderr}")
        return json.loads(self.stdout)


def run(command: list[str], timeout: float = 600, stdin: Path | None = None) -> Run:
    """Kills the command and its children at the timeout."""
    with (
        open(stdin or os.devnull, "rb") as source,
        tempfile.TemporaryFile() as out,
        tempfile.TemporaryFile() as err,
    ):
        start = time.perf_counter()
        child = subprocess.Popen(command, stdin=source, stdout=out, stderr=err, start_new_session=True)
        timer = threading.Timer(timeout, os.killpg, [child.pid, signal.SIGKILL])
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        texts = (stream.read().decode(errors="replace") for stream in (out, err))
        return Run(seconds, usage.ru_maxrss / 1024, child.returncode, seconds >= timeout, *texts)


def clustercert(*arguments: object, timeout: float = 600) -> Run:
    return run([PROGRAM, *map(str, arguments), "--json"], timeout)
