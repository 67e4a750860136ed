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
    name: Washing and dressing
    levels:
      - Personal care is easy
      - Personal care is a little hard
      - Personal care is fairly hard
      - Personal care is very hard
      - Cannot manage personal care
  - code: UA
    name: Daily tasks
    levels:
      - Daily tasks are easy
      - Daily tasks are a little hard
      - Daily tasks are fairly hard
      - Daily tasks are very hard
      - Cannot do daily tasks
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
