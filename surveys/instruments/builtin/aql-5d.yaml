# The structure of AQL-5D. The wording is a stand-in: the official text belongs to its owners.
name: AQL-5D
stand_in_wording: true
dimensions:
  - code: concern
    name: Worry
    levels:
      - Never worried by asthma
      - Rarely worried by asthma
      - Sometimes worried by asthma
      - Usually worried by asthma
      - Always worried by asthma
  - code: breath
    name: Breathing
    levels:
      - Never out of breath
      - Rarely out of breath
      - Sometimes out of breath
      - Usually out of breath
      - Always out of breath
  - code: pollution
    name: Air and weather
    levels:
      - Never made wheezy by bad air
      - Rarely made wheezy by bad air
      - Sometimes made wheezy by bad air
      - Usually made wheezy by bad air
      - Always made wheezy by bad air
  - code: sleep
    name: Sleep
    levels:
      - Never kept awake by asthma
      - Rarely kept awake by asthma
      - Sometimes kept awake by asthma
      - Usually kept awake by asthma
      - Always kept awake by asthma
  - code: activity
    name: Activities
    levels:
      - Never held back by asthma
      - Rarely held back by asthma
      - Sometimes held back by asthma
      - Usually held back by asthma
      - Always held back by asthma
