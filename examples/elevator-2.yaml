# Example 2 of the paper. Floors 0 to 4; from 2 to 4. It needs two ordered copies of `up`.
actions:
  - name: up
    pre: {floor: [null, 3]}
    effect: {floor: 1}
  - name: down
    pre: {floor: [1, null]}
    effect: {floor: -1}
  - name: enter 2-4
    pre: {floor: [2, 2]}
    effect: {in 2-4: 1}
  - name: leave 2-4
    pre: {floor: [4, 4], in 2-4: [1, 1]}
    effect: {in 2-4: -1, delivered 2-4: 1}
goal: {delivered 2-4: [1, 1]}
