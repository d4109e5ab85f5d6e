name: probing-lab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - cloudpickle>=3
  - ipython>=8.20
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - pillow>=10
  - platformdirs>=4
  - pygments>=2.17
  - scipy>=1.13
  - tqdm>=4.66
  - voila>=0.5.8
  - pip
  - pip:
      - -e .
