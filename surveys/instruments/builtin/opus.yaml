# The structure of OPUS. The wording is a stand-in: the official text belongs to its owners.
name: OPUS
stand_in_wording: true
dimensions:
  - code: food
    name: Meals
    levels:
      - Eats well
      - Sometimes eats poorly
      - Eats too poorly to stay well
  - code: care
    name: Keeping clean
    levels:
      - Keeps clean
      - Sometimes cannot keep clean
      - Mostly cannot keep clean
  - code: social
    name: Company
    levels:
      - Has enough company
      - Is sometimes lonely
      - Is nearly always alone
  - code: control
    name: Say in daily life
    levels:
      - Has a full say in daily life
      - Has some say in daily life
      - Has no say in daily life
