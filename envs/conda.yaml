# conda env create -f envs/conda.yaml, then `pip install --no-deps .` in the checkout.
# Conda gives Python; the packages come from the same pins as everywhere else.
name: pulsefuse
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
