#!/usr/bin/env python3
"""Runs the commands of the README and the pages on commands, problems and methods, and follows all links."""

import re
import shlex
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", "docs/commands.md", "docs/problems.md", "docs/as-given.md", "docs/methods.md"]


def run_commands(page: str) -> int:
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    lines = "".join(blocks).splitlines()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "examples").symlink_to(ROOT / "examples")
        for line in lines:
            command = shlex.split(line.partition(" > ")[0])
            done = subprocess.run(
                command, cwd=folder, capture_output=True, text=True, check=False, timeout=60
            )
            # The solution that the examples hand to `certify` is not optimal.
            assert done.returncode == (command[1] == "certify"), f"{page}: {line}\n{done.stdout}{done.stderr}"
    return len(lines)


def broken_links() -> list[str]:
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"\]\(([\w./-]+\.\w+)[)#]", page.read_text())
    ]
    return [f"{page.relative_to(ROOT)}: {link}" for page, link in links if not (page.parent / link).exists()]


if __name__ == "__main__":
    print(f"{sum(map(run_commands, PAGES))} commands of the manual run")
    assert not broken_links(), broken_links()
