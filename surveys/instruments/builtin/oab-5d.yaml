# The structure of OAB-5D. The wording is a stand-in: the official text belongs to its owners.
name: OAB-5D
stand_in_wording: true
dimensions:
  - code: urge
    name: Urgency
    levels:
      - Never troubled by a sudden need for the toilet
      - Rarely troubled by a sudden need for the toilet
      - Sometimes troubled by a sudden need for the toilet
      - Usually troubled by a sudden need for the toilet
      - Always troubled by a sudden need for the toilet
  - code: urine
    name: Leaks
    levels:
      - Never troubled by leaks
      - Rarely troubled by leaks
      - Sometimes troubled by leaks
      - Usually troubled by leaks
      - Always troubled by leaks
  - code: sleep
    name: Sleep
    levels:
      - Never kept awake by the bladder
      - Rarely kept awake by the bladder
      - Sometimes kept awake by the bladder
      - Usually kept awake by the bladder
      - Always kept awake by the bladder
  - code: coping
    name: Planning ahead
    levels:
      - Never planning outings around toilets
      - Rarely planning outings around toilets
      - Sometimes planning outings around toilets
      - Usually planning outings around toilets
      - Always planning outings around toilets
  - code: concern
    name: Embarrassment
    levels:
      - Never embarrassed by the bladder
      - Rarely embarrassed by the bladder
      - Sometimes embarrassed by the bladder
      - Usually embarrassed by the bladder
      - Always embarrassed by the bladder
