# For conda users: conda env create -f environment.yml. Binder reads binder/ instead.
name: lo_viz
channels:
  - conda-forge
dependencies:
  - python=3.12
  - filelock>=3.15
  - llvmlite>=0.44
  - matplotlib>=3.8
  - numba>=0.61
  - numpy>=1.26,<3
  - pandas>=2.2,<4
  - pillow>=11
  - platformdirs>=4.2
  - psutil>=5.9
  - tqdm>=4.66
  - pip
  - pip:
      - anywidget>=0.11,<0.12
      - bqplot>=0.13.1,<0.14
      - ipykernel>=6.29,<8
      - ipython>=7.23.1
      - ipywidgets>=8.1.5,<9
      - jupyter-client>=7.4.4
      - jupyter-core>=5.1
      - jupyter-server>=2.13,<3
      - latex2mathml>=3.77
      - nbformat>=5.3
      - pyzmq>=25
      - tornado>=6.2
      - traitlets>=5.13,<6
      - voila>=0.5.13,<0.6
      - jupyterlab>=4.2,<5
      - -e .
