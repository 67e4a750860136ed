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
    name: Washing and dressing
    levels:
      - Personal care is easy
      - Personal care is somewhat hard
      - Cannot manage personal care
  - code: UA
    name: Daily tasks
    levels:
      - Daily tasks are easy
      - Daily tasks are somewhat hard
      - Cannot do daily tasks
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
