name: probing-lab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.0
  - platformdirs>=4
  - scipy>=1.13
  - voila>=0.5.8
  - pip
  - pip:
      - -e .
