"""The Python of the README and of docs/python.md runs as it is written."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BLOCKS = [
    block
    for page in ["README.md", "docs/python.md"]
    for block in re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
]


def test_the_recipes_are_found():
    assert len(BLOCKS) >= 5


@pytest.mark.parametrize("block", BLOCKS, ids=range(len(BLOCKS)))
def test_recipe(block, tmp_path):
    (tmp_path / "recipe.py").write_text(block)
    for name, value in runpy.run_path(str(tmp_path / "recipe.py")).items():
        if name.startswith("test_"):
            value()
