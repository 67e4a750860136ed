# The structure of HUI2. The wording is a stand-in: the official text belongs to its owners.
name: HUI2
stand_in_wording: true
dimensions:
  - code: sensation
    name: Senses
    levels:
      - Sight, hearing and speech are fine
      - Sight, hearing or speech needs an aid
      - Sight, hearing or speech is poor even with an aid
      - Has lost sight, hearing or speech
  - code: mobility
    name: Getting around
    levels:
      - Moves freely
      - Moves with some effort
      - Needs an aid to move
      - Needs a helper to move
      - Cannot move the limbs
  - code: emotion
    name: Mood
    levels:
      - Never upset
      - Rarely upset
      - Sometimes upset
      - Usually upset
      - Always upset
  - code: cognition
    name: Learning
    levels:
      - Learns easily
      - Learns a bit slowly
      - Learns only with special help
      - Cannot learn
  - code: selfcare
    name: Personal care
    levels:
      - Personal care is easy
      - Personal care takes effort
      - Personal care needs aids
      - Personal care needs a helper
  - code: pain
    name: Pain
    levels:
      - Never in pain
      - Rarely in pain
      - Sometimes in pain
      - Usually in pain
      - Always in pain
