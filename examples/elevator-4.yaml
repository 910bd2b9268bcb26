# Example 4 of the paper. Floors 0 to 2; from 0 to 2.
actions:
  - name: up
    pre: {floor: [null, 1]}
    effect: {floor: 1}
  - name: down
    pre: {floor: [1, null]}
    effect: {floor: -1}
  - name: enter 0-2
    pre: {floor: [0, 0]}
    effect: {in 0-2: 1}
  - name: leave 0-2
    pre: {floor: [2, 2], in 0-2: [1, 1]}
    effect: {in 0-2: -1, delivered 0-2: 1}
goal: {delivered 0-2: [1, 1]}
