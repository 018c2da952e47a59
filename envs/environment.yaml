# The same pins under conda:  conda env create -f envs/environment.yaml && conda activate bestmember
# Then, in the checkout:      pip install --no-deps .
name: bestmember
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
