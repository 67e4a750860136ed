# The structure of ICECAP-O. The wording is a stand-in: the official text belongs to its owners.
name: ICECAP-O
stand_in_wording: true
dimensions:
  - code: attachment
    name: Closeness
    levels:
      - Plenty of closeness to others
      - A fair amount of closeness to others
      - Not much closeness to others
      - No closeness to others
  - code: security
    name: Peace of mind
    levels:
      - Plenty of peace of mind
      - A fair amount of peace of mind
      - Not much peace of mind
      - No peace of mind
  - code: role
    name: Purpose
    levels:
      - Plenty of sense of purpose
      - A fair amount of sense of purpose
      - Not much sense of purpose
      - No sense of purpose
  - code: enjoyment
    name: Fun
    levels:
      - Plenty of fun
      - A fair amount of fun
      - Not much fun
      - No fun
  - code: control
    name: Freedom
    levels:
      - Plenty of freedom to manage alone
      - A fair amount of freedom to manage alone
      - Not much freedom to manage alone
      - No freedom to manage alone
