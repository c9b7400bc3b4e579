DATA:
- type: tabulated n
  data: |
    0.25 1.5
    0.5 2.5
    1.0 2.0
- data: |
    0.2 3.0
    0.25 2.0
    0.5 0.5
    1.0 0.25
  type: tabulated k
