import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import popmatch as pm


@pytest.mark.slow
def test_damaged_files_are_read_or_refused(tmp_path):
    paths = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, "-m", "fuzz.campaign", tmp_path, "--cases", "100"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    counts = re.findall(r"(\d+) read, (\d+) refused", done.stdout)
    assert counts
    # Damage that is never noticed, or always fatal, tries little.
    assert all(int(read) and int(refused) for read, refused in counts), done.stdout


def test_a_missing_name_beside_ranks_is_refused(tmp_path):
    path = tmp_path / "m.json"
    path.write_text('{"left": {"a": {"prefers": [null, "x"], "ranks": [1, 3]}}, "right": {"x": ["a"]}}')
    with pytest.raises(pm.InputError, match="must be a list of names"):
        pm.read(path)
