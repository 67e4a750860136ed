# The structure of EQ-5D-5L. The wording is a stand-in: the official text belongs to its owners.
name: EQ-5D-5L
stand_in_wording: true
dimensions:
  - code: MO
    name: Getting around
    levels:
      - Walking is easy
      - Walking is a little hard
      - Walking is fairly hard
      - Walking is very hard
      - Cannot walk
  - code: SC
    name: Looking after yourself
    levels:
      - Getting washed and dressed is easy
      - Getting washed and dressed is a little hard
      - Getting washed and dressed is fairly hard
      - Getting washed and dressed is very hard
      - Cannot get washed or dressed alone
  - code: UA
    name: Everyday tasks
    levels:
      - Doing everyday tasks is easy
      - Doing everyday tasks is a little hard
      - Doing everyday tasks is fairly hard
      - Doing everyday tasks is very hard
      - Cannot do everyday tasks
  - code: PD
    name: Pain
    levels:
      - Free of pain
      - In a little pain
      - In a fair amount of pain
      - In bad pain
      - In the worst pain
  - code: AD
    name: Mood
    levels:
      - Not worried or low
      - A little worried or low
      - Fairly worried or low
      - Very worried or low
      - As worried or low as can be
