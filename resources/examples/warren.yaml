# A riveted Warren truss of 18 m, given as tables. Its sizes and loads are assumed.
title: Warren truss of 18 m under a freight wagon

nodes: warren-nodes.csv
members: warren-members.csv
rails:
  - [L0, L1, L2, L3]
joints: semi_rigid
joint_stiffness_knm_rad: 20000

steel:
  yield_stress_mpa: 240

sections:
  chord: {profile: HEB240}
  web:
    profile: {depth_mm: 220, width_mm: 200, web_mm: 10, flange_mm: 14}
    buckling_length_factor: 0.9

section_loss:
  L1-L2: 0.15

dead_load:
  self_weight: true

train:
  name: Four-axle wagon
  axles:
    - {offset_m: 0, load_kn: 225}
    - {offset_m: 1.8, load_kn: 225}
    - {offset_m: 8.6, load_kn: 225}
    - {offset_m: 10.4, load_kn: 225}
  share: 0.5
  dynamic_factor: 1.25
