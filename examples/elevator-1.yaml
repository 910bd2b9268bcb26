# Example 1 of the paper. Floors 0 to 3; one passenger goes from 3 to 1.
actions:
  - name: up
    pre: {floor: [null, 2]}
    effect: {floor: 1}
  - name: down
    pre: {floor: [1, null]}
    effect: {floor: -1}
  - name: enter 3-1
    pre: {floor: [3, 3]}
    effect: {in 3-1: 1}
  - name: leave 3-1
    pre: {floor: [1, 1], in 3-1: [1, 1]}
    effect: {in 3-1: -1, delivered 3-1: 1}
goal: {delivered 3-1: [1, 1]}
