# The structure of EQ-5D-3L. The wording is a stand-in: the official text belongs to its owners.
name: EQ-5D-3L
stand_in_wording: true
dimensions:
  - code: MO
    name: Getting around
    levels:
      - Walking is easy
      - Walking is somewhat hard
      - Cannot walk
  - code: SC
    name: Looking after yourself
    levels:
      - Getting washed and dressed is easy
      - Getting washed and dressed is somewhat hard
      - Cannot get washed or dressed alone
  - code: UA
    name: Everyday tasks
    levels:
      - Doing everyday tasks is easy
      - Doing everyday tasks is somewhat hard
      - Cannot do everyday tasks
  - code: PD
    name: Pain
    levels:
      - Free of pain
      - In some pain
      - In very bad pain
  - code: AD
    name: Mood
    levels:
      - Not worried or low
      - Somewhat worried or low
      - Deeply worried or low
