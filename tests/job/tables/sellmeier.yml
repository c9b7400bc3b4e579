DATA:
  - type: formula 1
    wavelength_range: 0.3 5
    coefficients: 0.5 1.25 0.1 3 10
