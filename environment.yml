# The compiler and the libraries from conda-forge, for a machine on which you cannot install system
# packages. tools/setup uses this by itself there; see docs/how-to/install.md.
name: fadeout
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gxx=14
  - gcc=14
  - cmake>=3.22
  - ninja
  - pkg-config
  - openmpi
  - hdf5=1.14.*=nompi*
  - expat
  - fmt
  - libboost-devel
  - libhwy
  - libiconv
  - libutf8proc
  - libzip
  - nlopt
  - tomlplusplus
  - zlib
  # These are for `fadeout report`.
  - python
  - h5py
  - matplotlib-base
