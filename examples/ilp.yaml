# Theorem 2's reduction: maximise 5 x0 + 4 x1 with 6 x0 + 4 x1 <= 24 and x0 + 2 x1 <= 6.
actions:
  - name: x0
    effect: {y0: 6, y1: 1}
    cost: -5
  - name: x1
    effect: {y0: 4, y1: 2}
    cost: -4
goal: {y0: [null, 24], y1: [null, 6]}
