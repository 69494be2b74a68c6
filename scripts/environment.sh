# Sourced by scripts/run and scripts/test. Keeps .venv in step with pyproject.toml.
# Everything it prints goes to standard error, so a command's output stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

find_python() {
    local python
    for python in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    echo "sparqlkg needs Python 3.11 or later. Install it, or name it: PYTHON=/path/to/python" >&2
    return 1
}

# ensure_installed [EXTRA]
ensure_installed() {
    local extra=${1:-} python
    local stamp="$venv/installed-${extra:-base}"
    # A virtual environment holds absolute paths, so a moved checkout needs a new one.
    if [[ ! -x $venv/bin/python || ! -f $venv/home || $(<"$venv/home") != "$root" ]]; then
        python=$(find_python)
        echo "Creating $venv" >&2
        "$python" -m venv --clear "$venv" >&2
        echo "$root" >"$venv/home"
    fi
    if [[ ! -f $stamp || $(<"$stamp") != "$(<"$root/pyproject.toml")" ]]; then
        echo "Installing sparqlkg and its dependencies${extra:+, with the extra $extra}" >&2
        (cd "$root" && "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --editable ".${extra:+[$extra]}" </dev/null >&2)
        cp "$root/pyproject.toml" "$stamp"
        cp "$root/pyproject.toml" "$venv/installed-base"
    fi
}
