"""Safe use of gmsh, which has one global state and needs system libraries."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from jointfe.errors import SetupError

GMSH_PACKAGES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 "
    "libxinerama1 libx11-6 libgomp1"
)
_lock = threading.Lock()  # two threads in gmsh at once crash it


@contextmanager
def gmsh_model() -> Iterator[Any]:
    """The gmsh module, with a fresh current model. A caller's own gmsh models are kept."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SetupError(
            f"gmsh could not be loaded ({error}). On Debian or Ubuntu, install its libraries:\n"
            f"    sudo apt-get install -y {GMSH_PACKAGES}"
        ) from None

    # Whatever the caller's options, blocks must come out as linear bricks and quadrilaterals.
    options = {"General.Terminal": 0, "Mesh.ElementOrder": 1, "Mesh.SubdivisionAlgorithm": 0}
    with _lock:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        previous = gmsh.model.getCurrent()
        saved = {name: gmsh.option.getNumber(name) for name in options}
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("jointfe")
        try:
            yield gmsh
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(previous)
                for name, value in saved.items():
                    gmsh.option.setNumber(name, value)
