# In this folder: conda env create -f environment.yml && conda activate tslearn && tslearn lab
name: tslearn
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - beautifulsoup4>=4.12
  - charset-normalizer>=3.3
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - joblib>=1.4
  - jupyter-book>=1.0.4,<2
  - jupyterlab>=4.2
  - markdown-it-py>=3
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - psutil>=5.9
  - pybtex>=0.24
  - pyyaml>=6
  - scipy>=1.13
  - pip
  - pip:
      - sphinx-mathjax-offline>=0.0.2
      - sphinx-revealjs>=3.2
      - --editable .
