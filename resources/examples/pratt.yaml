# One of the two pin-jointed trusses of a 100 m railway bridge, under one locomotive.
# The bridge is an illustration: its sizes and loads are assumed.
title: Pratt truss of 100 m under an E43000

layout:
  type: pratt
  panels: 10
  panel_length_m: 10
  height_m: 12
joints: pinned

steel:
  yield_stress_mpa: 240
  elastic_modulus_gpa: 210

# omega is the buckling factor in compression. The bottom chord is always in tension.
sections:
  bottom_chord: {area_m2: 0.04, omega: 1}
  top_chord: {area_m2: 0.05, omega: 1.2}
  end_post: {area_m2: 0.04, omega: 1.4}
  vertical: {area_m2: 0.015, omega: 1.6}
  diagonal: {area_m2: 0.018, omega: 2}

dead_load:
  panel_point_kn: 320

train:
  preset: E43000
  share: 0.5  # of each 196.2 kN axle
  dynamic_factor: 1.2

analysis:
  required_safety_factor: 1.7
  step_m: 0.1
