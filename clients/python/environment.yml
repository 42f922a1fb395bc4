# The tools that check this package. .ci/install makes the environment.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pandas
  - pyarrow
  - requests
  - pip
  - setuptools
  - ruff
  - mypy
  - pandas-stubs
  - types-requests
  - pytest
  - statsforecast
  - utilsforecast
