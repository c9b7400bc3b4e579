# Made up for the tests, in the form of a refractiveindex.info file.
REFERENCES: "Made up for the tests.<br><a href=\"#\"><i>No journal</i> <b>1</b></a>"
COMMENTS: |
    type: none
DATA:
  - type: tabulated nk
    data: |
        2.5E-01 1.5 2.0
        0.5 2.5 0.5
        1.0 2.0 0.25
CONDITIONS:
    temperature: 293
