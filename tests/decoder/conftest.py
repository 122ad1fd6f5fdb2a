import pytest
from planarlabels_decoder import _native, _plain


@pytest.fixture(params=[_native, _plain], ids=["c", "python"])
def decoder(request, monkeypatch):
    """Each twin in turn; the batch calls use it too."""
    for name in "fill_distances", "fill_reachable", "fill_matrix":
        monkeypatch.setattr(f"planarlabels_decoder._backend.{name}", getattr(request.param, name))
    return request.param
