# conda env create -f environment.yml
# A test keeps this list in step with pyproject.toml. It has not been solved with conda.
name: invlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - beautifulsoup4>=4.12
  - ipykernel>=6.17.1
  - ipython>=7.34
  - jupyter_client>=7.4.9
  - jupytext>=1.16
  - markdown-it-py>=3.0
  - matplotlib>=3.9
  - nbclient>=0.9
  - nbformat>=5.9
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - psutil>=5.9.4
  - pylatexenc>=2.10
  - rich>=13.7
  - scipy>=1.15
  - sympy>=1.13
  - typer>=0.18
  - distributed
  - furo
  - hatchling
  - hypothesis
  - import-linter
  - ipywidgets
  - jupyter
  - jupyter_server
  - jupyterlab
  - mpmath
  - mypy
  - myst-nb
  - nbval
  - pytest
  - pytest-xdist
  - python-flint
  - pyyaml
  - ruff
  - sphinx
  - pip
  - pip:
      - sphinx-mathjax-offline
      - -e .
