# Limits for demands.csv, mildest first.
pier_drift:
  unit: "%"
  states: {slight: 0.7, moderate: 1.5, extensive: 2.5}
bearing:
  unit: mm
  states: {slight: 40, moderate: 90, extensive: 150}
