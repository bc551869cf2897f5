# The versions from constraints.txt, in a layer that Binder caches between builds. postBuild installs lo_viz itself.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - anywidget==0.11.0
      - bqplot==0.13.1
      - filelock==4.7.0
      - ipykernel==7.4.0
      - ipython==9.19.1
      - ipywidgets==8.1.9
      - jupyter-client==8.10.0
      - jupyter-core==5.9.1
      - jupyter-server==2.21.3
      - latex2mathml==3.81.1
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - nbformat==5.11.1
      - numba==0.68.1
      - numpy==2.5.5
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - psutil==7.2.2
      - pyzmq==27.3.0
      - tornado==6.6.2
      - tqdm==4.70.2
      - traitlets==5.16.1
      - voila==0.5.13
      - jupyterlab==4.7.0
      # Not used directly, but repo2docker's base image has an older version that conflicts with this JupyterLab.
      - notebook==7.7.0
