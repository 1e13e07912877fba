# Converting, registering and measuring MR images, with the EEG beside them.
# Each pin is that of requirements.lock, or else the nearest on conda-forge. A test lists which differ.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - antspyx=0.6.3
  - attrs=26.1.0
  - dcm2niix=1.0.20260724
  - edfio=0.4.17
  - lazy-loader=0.6
  - mne-base=1.13.2
  - nibabel=5.4.2
  - numpy=2.3.5
  - openpyxl=3.1.5
  - pandas=2.3.3
  - pydantic=2.14.1
  - pymatreader=1.3.2
  - pynwb=3.1.3
  - quantities=0.16.4 # for neo
  - scipy=1.15.2
  - threadpoolctl=3.7.0
  - wfdb=4.3.0
  - pip
  - pip:
      - neo==0.14.6 # conda-forge's is older than we accept
      - tfce==0.1.0 # not on conda-forge
