import subprocess
import sys

import pytest

from tests.support.histories import ROOT


@pytest.mark.usefixtures("start_postgres")
def test_no_fault_of_any_kind_loses_an_acknowledged_event():
    command = [sys.executable, "-m", "tests.faults.ordeal", "--rounds", "20"]
    outcome = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600, check=False)
    assert outcome.returncode == 0, outcome.stderr
    assert "20 faults" in outcome.stdout
