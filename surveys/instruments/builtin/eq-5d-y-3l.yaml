# The structure of EQ-5D-Y-3L. The wording is a stand-in: the official text belongs to its owners.
name: EQ-5D-Y-3L
stand_in_wording: true
dimensions:
  - code: MO
    name: Getting around
    levels:
      - Walking is easy
      - Walking is a bit hard
      - Walking is very hard
  - code: SC
    name: Washing and dressing
    levels:
      - Getting washed and dressed is easy
      - Getting washed and dressed is a bit hard
      - Getting washed and dressed is very hard
  - code: UA
    name: School and play
    levels:
      - Joining in at school and play is easy
      - Joining in at school and play is a bit hard
      - Joining in at school and play is very hard
  - code: PD
    name: Pain
    levels:
      - Nothing hurts
      - It hurts a bit
      - It hurts badly
  - code: AD
    name: Mood
    levels:
      - In good spirits
      - Somewhat low or scared
      - Very low or scared
