import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("PLANARLABELS_DATA")
    if not folder:
        pytest.skip("set PLANARLABELS_DATA to the folder of real graphs")
    return Path(folder)
