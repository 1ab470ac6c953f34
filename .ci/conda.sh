#!/usr/bin/env bash
# Builds a chapter in the environment of environment.yml, and leaves a Python 3.13 in FOLDER/python3.13.
# Usage: conda.sh FOLDER
set -euo pipefail
cd "$(dirname "$0")/.."
unset PYTHONPATH FISCALBOOK_SOURCES
export FISCALBOOK_DATA=bundled PIP_NO_COMPILE=0 PIP_QUIET=1 # pip reads 0 as "do not compile"

micromamba create --yes --quiet --prefix "$1/conda" --file environment.yml
"$1/conda/bin/fiscalbook" build dsge_solution --quick --out "$1/book"
grep -q "<figcaption>" "$1/book/html/book/methods/dsge_solution.html"
"$1/conda/bin/jupyter" lab --version
micromamba create --yes --quiet --prefix "$1/python3.13" --channel conda-forge python=3.13
