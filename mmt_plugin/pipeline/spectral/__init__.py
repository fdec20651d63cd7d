"""SFIM, SSCN and CNMF, which rest on the spectral response that takes the MI to the CI."""
