# Writing simulated recordings.
# The pins are those of requirements.lock, and a test keeps them so.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  - pip:
      - av==19.1.0
      - edfio==0.4.18
      - lazy-loader==0.6
      - nibabel==5.5.0
      - numpy==2.3.5
      - openpyxl==3.1.5
      - pydantic==2.14.4
      - scipy==1.15.3
