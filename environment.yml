# conda env create -f environment.yml
# The dependencies stand in pyproject.toml alone, so that this file cannot drift from them.
name: fiscalbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c requirements-dev.txt
      - -e .[lab]
