# Tables, statistics, figures and the results page.
# The pins are those of requirements.lock, and a test keeps them so.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  - pip:
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - nibabel==5.5.0
      - numpy==2.3.5
      - pandas==3.1.2
      - pydantic==2.14.4
      - scipy==1.15.3
