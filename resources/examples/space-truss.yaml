# A redundant through truss of 40 m: two planes with counter-diagonals, floor beams, stringers
# and bracing. Its sizes and loads are assumed. With 14 panels it has 300 members.
title: Redundant space truss of 40 m under LM71

layout:
  type: pratt
  panels: 8
  panel_length_m: 5
  height_m: 6.5
  width_m: 5
  stringer_spacing_m: 1.5
  counter_diagonals: true
joints: pinned

steel:
  yield_stress_mpa: 355

# Buckling factors follow from each member's slenderness.
sections:
  bottom_chord: {profile: HEB400}
  top_chord: {profile: HEB400}
  end_post: {profile: HEB400}
  vertical: {profile: HEB220}
  diagonal: {profile: HEB240}
  counter_diagonal: {profile: HEB240}
  bracing: {profile: HEA220, buckling_length_factor: 0.7}
  floor_beam: {profile: HEB900}
  stringer: {profile: HEB550}

section_loss:
  L1a-L2a: 0.2

dead_load:
  deck_kn_m: 10
  self_weight: true

train:
  preset: LM71
  dynamic_factor: 1.1
