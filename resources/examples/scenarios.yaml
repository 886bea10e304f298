# The paper's bridge and four variants of it. Copy this file over a study's config/config.yaml.
# Add `hazard` to rank them by annual risk rather than by their medians.
version: 1
title: Retrofit scenarios for a steel railway bridge
records: starter

scenarios:
  no train:
    model.train_t_m: 0
  stronger bearings:
    model.bearings:
      fixed_longitudinal.yield_kn: 600
      fixed_transverse.yield_kn: 600
      sliding_transverse.yield_kn: 600
  bearings without a yield point:
    model.bearings:
      fixed_longitudinal.yield_kn: null
      fixed_transverse.yield_kn: null
      sliding_transverse.yield_kn: null
  hysteretic bearings:
    model.bearings.hysteretic: true
    model.damping.mass_coefficient_per_s: 0   # the bearings now dissipate energy themselves
