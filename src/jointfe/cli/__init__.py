"""The `jointfe` command. It exits with 0 when done, 2 on bad input, 3 if an analysis stopped."""

import logging
import sys

from jointfe.cli.commands import app
from jointfe.errors import InputError, SetupError


def main() -> None:
    log = logging.getLogger("jointfe")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    try:
        app(prog_name="jointfe")
    except InputError as error:
        log.error("error: %s", str(error))
        sys.exit(2)
    except (SetupError, OSError) as error:
        log.error("error: %s", error)
        sys.exit(1)
