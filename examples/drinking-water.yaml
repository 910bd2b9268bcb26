# Section 10 of the paper: each glass needs its own ordered copies of both actions.
actions:
  - name: fill
    pre: {glass: [null, 0]}
    effect: {glass: 1}
  - name: drink
    pre: {glass: [1, null]}
    effect: {glass: -1, drunk: 1}
goal: {drunk: [3, null]}
