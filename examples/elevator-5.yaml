# Example 5 of the paper. Floors 0 to 3; from 1 to 3. The relaxed solution has a threat.
actions:
  - name: up
    pre: {floor: [null, 2]}
    effect: {floor: 1}
  - name: down
    pre: {floor: [1, null]}
    effect: {floor: -1}
  - name: enter 1-3
    pre: {floor: [1, 1]}
    effect: {in 1-3: 1}
  - name: leave 1-3
    pre: {floor: [3, 3], in 1-3: [1, 1]}
    effect: {in 1-3: -1, delivered 1-3: 1}
goal: {delivered 1-3: [1, 1]}
