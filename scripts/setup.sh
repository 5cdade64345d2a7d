# Sourced by ./reproduce.sh and ./test.sh. Installs the system libraries that are missing, and
# makes or updates the environment in .venv. Sets $bin to that environment's commands.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
bin="$root/.venv/bin"

# For gmsh, and then for drawing without a screen.
system_packages=(
    libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1
    libxinerama1 libx11-6 libgomp1
    libegl1 libegl-mesa0 libgl1-mesa-dri
)

fail() {
    printf 'error: %s\n' "$1" >&2
    exit 1
}

# Installs those of the named Debian packages that are missing. Fails if it may not.
install_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        sudo -n true 2>/dev/null || fail "system packages are missing. Run this, then try again:
    sudo apt-get update && sudo apt-get install -y ${missing[*]}"
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 || true # one stale source need not stop the install
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

find_python() {
    local name
    for name in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    return 1
}

# The argument is empty, or extras such as "[dev]".
make_environment() {
    local extras=$1 python wanted stamp="$root/.venv/installed$1"
    if [ ! -x "$bin/pip" ] || ! "$bin/pip" --version >/dev/null 2>&1; then
        find_python >/dev/null || install_packages python3
        python=$(find_python) || fail "jointfe needs Python 3.11 or later. Set PYTHON to its path."
        "$python" -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
        "$python" -m venv --clear "$root/.venv"
    fi
    wanted="$root $(cksum <"$root/pyproject.toml")"
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing jointfe's Python packages into .venv (a minute or two)" >&2
        "$bin/pip" install --quiet --disable-pip-version-check --editable "$root$extras" >&2
        echo "$wanted" >"$stamp"
    fi
}

set_up() {
    install_packages "${system_packages[@]}"
    make_environment "${1:-}"
}
