#!/usr/bin/env bash
# Installs the project as users do, outside the checkout, then runs `init` and `build`: first from
# the git URL (so from the last commit), then from a wheel, read-only. PYTHON names the interpreter.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
here="$scratch/Übung 財政 1"
mkdir "$here"
cd "$here"

unset PYTHONPATH FISCALBOOK_REPOSITORY FISCALBOOK_SOURCES NUMBA_CACHE_DIR
export FISCALBOOK_DATA=bundled FISCALBOOK_CACHE="$here/data cache"
step() { echo "[${SECONDS} s] $*" >&2; }
fail() { echo "$*" >&2; exit 1; }
python="$here/env/bin/python"
fiscalbook="$here/env/bin/fiscalbook"
pip() { "$python" -m pip --quiet "$@"; }

# Root writes wherever it likes, unless it gives that power up.
as_user() {
    if [ "$(id -u)" = 0 ]; then
        setpriv --inh-caps=-dac_override --bounding-set=-dac_override "$@"
    else
        "$@"
    fi
}

init_and_build() {
    as_user "$fiscalbook" init "$1"
    if as_user "$fiscalbook" init "$1" 2>/dev/null; then fail "init overwrote a book."; fi
    (cd "$1" && as_user "$fiscalbook" build own_country --quick)
    grep -q "<figcaption>" "$1/_build/html/book/own_country.html" || fail "No figure was built."
}

step "From the git URL, with the declared dependencies only"
"${PYTHON:-python3}" -m venv env
url=$("$python" -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$checkout")
pip install --no-compile --constraint "$checkout/requirements-dev.txt" "git+$url"
step "Installed"
init_and_build "from git é"

step "From a wheel, read-only"
pip wheel --no-deps --wheel-dir wheels "$checkout"
pip install --no-compile --no-deps --force-reinstall wheels/*.whl
package=$("$python" -B -c 'import fiscalbook; print(fiscalbook.__path__[0])')
find "$package" -name __pycache__ -prune -exec rm -r {} +
chmod -R a-w env
if as_user touch "$package/probe" 2>/dev/null; then fail "The install is not read-only."; fi
export XDG_CACHE_HOME="$here/user cache"
init_and_build "from wheel é"

step "With no book at hand"
if message=$(as_user "$fiscalbook" build 2>&1); then fail "A build ran in the package."; fi
grep -q "fiscalbook init" <<<"$message" || fail "$message"
as_user "$python" - <<'PYTHON'
from fiscalbook import data, dsge, report, var

report.Scorecard("kim")
dsge.load(report.book_file("models/kato_miyamoto.mod")).solve()
var.fit_threshold(data.load("kim").frame[["g", "y"]], by="y", lags=1, threshold=0.6)
PYTHON
[ -n "$(find "$XDG_CACHE_HOME" -name '*.nbi')" ] || fail "No kernel was cached for the user."
XDG_CACHE_HOME="$package/nowhere" as_user "$python" -c "import fiscalbook.var"
step "Both installs work"
