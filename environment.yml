# For conda and Binder. The pins are in constraints.txt.
name: mprlib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
