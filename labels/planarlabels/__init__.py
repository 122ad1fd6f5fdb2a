"""Small self-contained distance and reachability labels for planar and nearly planar graphs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .encoder import encode as encode
    from .errors import InputError as InputError
    from .errors import LimitError as LimitError
    from .errors import PlanarLabelsError as PlanarLabelsError
    from .graph import Graph as Graph
    from .ids import UnknownVertexError as UnknownVertexError
    from .labels import Labels as Labels
    from .labels import load as load
    from .oracle import Oracle as Oracle
    from .paths import path as path
    from .readers import read_graph as read_graph
    from .scoring import score_pairs as score_pairs
    from .store import DamagedFileError as DamagedFileError
    from .verification import WrongGraphError as WrongGraphError
    from .verification import verify as verify

# Each name is imported on first use, so that answering a query never waits for Numba or SciPy.
_MODULE_OF = {
    "DamagedFileError": "store",
    "Graph": "graph",
    "InputError": "errors",
    "Labels": "labels",
    "LimitError": "errors",
    "Oracle": "oracle",
    "PlanarLabelsError": "errors",
    "UnknownVertexError": "ids",
    "WrongGraphError": "verification",
    "encode": "encoder",
    "load": "labels",
    "path": "paths",
    "read_graph": "readers",
    "score_pairs": "scoring",
    "verify": "verification",
}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("planar-labels")
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
