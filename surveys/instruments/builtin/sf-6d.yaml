# The structure of SF-6D. The wording is a stand-in: the official text belongs to its owners.
name: SF-6D
stand_in_wording: true
dimensions:
  - code: PF
    name: Physical ability
    levels:
      - Hard exercise is easy
      - Hard exercise is a struggle
      - Light exercise takes some effort
      - Light exercise is a struggle
      - Getting washed takes some effort
      - Getting washed is a struggle
  - code: RL
    name: Daily roles
    levels:
      - Daily work is not held back
      - Daily work is held back by the body
      - Daily work is held back by mood
      - Daily work is held back by body and mood
  - code: SF
    name: Social life
    levels:
      - Never missing out on company
      - Rarely missing out on company
      - Sometimes missing out on company
      - Usually missing out on company
      - Always missing out on company
  - code: PAIN
    name: Pain
    levels:
      - Free of pain
      - Pain that is easy to ignore
      - Pain that gets in the way a little
      - Pain that gets in the way a fair amount
      - Pain that gets in the way a lot
      - Pain that stops everything
  - code: MH
    name: Mood
    levels:
      - Never on edge or low
      - Rarely on edge or low
      - Sometimes on edge or low
      - Usually on edge or low
      - Always on edge or low
  - code: VIT
    name: Energy
    levels:
      - Never worn out
      - Rarely worn out
      - Sometimes worn out
      - Usually worn out
      - Always worn out
