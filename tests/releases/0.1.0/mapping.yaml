format: 1
columns:
  respondent: id
tto:
  columns:
    state: profile
    value: loss
  coding: disutility
  transform: dolan
