#!/usr/bin/env bash
# Sets up, then runs the 1992 study. Arguments go to `jointfe reproduce`.
set -euo pipefail
source "$(dirname "$0")/scripts/setup.sh"
set_up
exec "$bin/jointfe" reproduce "$@"
