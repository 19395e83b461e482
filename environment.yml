# conda env create -f environment.yml
# conda activate heatlib
# heatlib lab notebooks
#
# tests/test_environment.py holds this list in step with pyproject.toml.
name: heatlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbval>=0.11
  - numpy>=2.0
  - pillow>=10.0
  - psutil>=5.9
  - pyamg>=5.2
  - scipy>=1.14
  - sympy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
