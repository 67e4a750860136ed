format: 1
title: A trial
preset: rank-tto-dce
instrument:
  slug: eq-5d-3l
  name: EQ-5D-3L
  stand_in_wording: true
  dimensions:
  - code: MO
    name: Getting around
    levels: [Walking is easy, Walking is somewhat hard, Cannot walk]
  - code: SC
    name: Washing and dressing
    levels: [Personal care is easy, Personal care is somewhat hard, Cannot manage personal care]
  - code: UA
    name: Daily tasks
    levels: [Daily tasks are easy, Daily tasks are somewhat hard, Cannot do daily tasks]
  - code: PD
    name: Pain
    levels: [Free of pain, In some pain, In very bad pain]
  - code: AD
    name: Mood
    levels: [Not worried or low, Somewhat worried or low, Deeply worried or low]
  vignettes: []
  members: []
questionnaire:
  consent: ''
  proxy: ''
  recontact: again
  fresh_waves: [2]
  sections:
  - task: own-health
    waves: [1, 2]
  - task: rank
    waves: [1]
    in_any_order: false
    shuffle_tasks: true
    shuffle_attributes: false
    opt_out: false
    difficulty: false
    extra_cards: [full-health, dead]
  - task: tto
    waves: [1]
    in_any_order: false
    shuffle_tasks: true
    shuffle_attributes: false
    opt_out: false
    difficulty: false
    protocol: time board
    horizon: 10
    examples: 0
    practice: []
    feedback: false
  - task: dce
    waves: [2]
    in_any_order: false
    shuffle_tasks: true
    shuffle_attributes: false
    opt_out: false
    difficulty: false
    example: true
    shading: false
  - task: question
    waves: [1, 2]
    text: How old are you, in years?
    name: age
    kind: number
    options: []
    least: 16.0
    most: 120.0
    optional: false
    accept: []
    purpose: screening
  - task: question
    waves: [1, 2]
    text: What is your sex?
    name: sex
    kind: one choice
    options: [Female, Male, 'Other, or prefer not to say']
    optional: false
    accept: []
    purpose: screening
  - task: question
    waves: [1]
    text: May we invite you to answer a few more questions later?
    name: again
    kind: one choice
    options: ['Yes', 'No']
    optional: false
    accept: []
    purpose: screening
recruiting:
  access: open link
  interview_mode: interview
  frame_origins: []
  store_ip: false
  quotas: ['sex=Female: 500']
  hold_minutes: 60
  returning: carry on if there is room
  margins: []
  id_parameter: ''
  kept_parameters: []
  signature_parameter: sig
thresholds:
  changes: {}
wording:
  languages: [en, ar]
  texts:
    ar: {study.title: دراسة}
design_settings:
  states: 98
  state_blocks: 14
  states_a_block: 7
  mild_states: 0
  common_states: [worst]
  pairs: 48
  pair_blocks: 8
  durations: []
  overlap: 0
  spread_severity: false
  dominance_pairs: 0
  dead_pairs: 2
  match_blocks: false
  excluded: []
  prior: assumed
  prior_table: ''
  planned_terms: []
  seed: 1
design:
  states:
  - ['31111', '11133', '11331', '23122', '22312', '22233', '33321', '33333']
  - ['11112', '12231', '31122', '23221', '22313', '31332', '23223', '33333']
  - ['23111', '21222', '12232', '13222', '31313', '33131', '32313', '33333']
  - ['11212', '12213', '32121', '13132', '22322', '23331', '33323', '33333']
  - ['12112', '11321', '13311', '21232', '32213', '23123', '33232', '33333']
  - ['13211', '22112', '22131', '31132', '31213', '13323', '32323', '33333']
  - ['12113', '22212', '13221', '31123', '21233', '23312', '33331', '33333']
  - ['11311', '11312', '23131', '32122', '32222', '31233', '23233', '33333']
  - ['11222', '21311', '23113', '12331', '12233', '32133', '33222', '33333']
  - ['11121', '31211', '21231', '13123', '12332', '22323', '33332', '33333']
  - ['22111', '11123', '33112', '21223', '32221', '12333', '23332', '33333']
  - ['12121', '12221', '11322', '21133', '21332', '33212', '33313', '33333']
  - ['21211', '32211', '22122', '32131', '13133', '13313', '31323', '33333']
  - ['21113', '13112', '21321', '33211', '22321', '13233', '32332', '33333']
  rankings: []
  pairs:
  - - {a: '21313', b: '12222', kind: main}
    - {a: '33123', b: '22331', kind: main}
    - {a: '12232', b: '33311', kind: main}
    - {a: '31133', b: '23222', kind: main}
    - {a: '13131', b: '21223', kind: main}
    - {a: '11312', b: '32121', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '12131', b: '21212', kind: main}
    - {a: '23223', b: '31331', kind: main}
    - {a: '11123', b: '22211', kind: main}
    - {a: '12312', b: '33121', kind: main}
    - {a: '23322', b: '32233', kind: main}
    - {a: '32123', b: '13312', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '32113', b: '23331', kind: main}
    - {a: '13232', b: '22321', kind: main}
    - {a: '33112', b: '11223', kind: main}
    - {a: '13213', b: '22131', kind: main}
    - {a: '22222', b: '31331', kind: main}
    - {a: '12322', b: '21113', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '23131', b: '31222', kind: main}
    - {a: '22313', b: '33132', kind: main}
    - {a: '31322', b: '22213', kind: main}
    - {a: '11231', b: '23112', kind: main}
    - {a: '31231', b: '12323', kind: main}
    - {a: '12321', b: '23213', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '22323', b: '13232', kind: main}
    - {a: '32211', b: '21133', kind: main}
    - {a: '13321', b: '21113', kind: main}
    - {a: '32211', b: '21332', kind: main}
    - {a: '32112', b: '13223', kind: main}
    - {a: '21122', b: '13311', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '23121', b: '12232', kind: main}
    - {a: '31312', b: '13221', kind: main}
    - {a: '21222', b: '32113', kind: main}
    - {a: '11333', b: '33122', kind: main}
    - {a: '21133', b: '32312', kind: main}
    - {a: '23311', b: '12233', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '22232', b: '11323', kind: main}
    - {a: '21122', b: '12313', kind: main}
    - {a: '13133', b: '31321', kind: main}
    - {a: '22332', b: '33211', kind: main}
    - {a: '22221', b: '13112', kind: main}
    - {a: '22112', b: '31221', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  - - {a: '21331', b: '13113', kind: main}
    - {a: '31232', b: '12323', kind: main}
    - {a: '11322', b: '23231', kind: main}
    - {a: '22132', b: '31213', kind: main}
    - {a: '32212', b: '13121', kind: main}
    - {a: '32122', b: '23211', kind: main}
    - {a: '33232', b: dead, kind: main}
    - {a: '32233', b: dead, kind: main}
  matched: false
