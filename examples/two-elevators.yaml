# A car at each end of the building. Only moving costs, so they divide the work.
initial: {car 1 floor: 0, car 2 floor: 6}
actions:
  - name: car 1 up
    pre: {car 1 floor: [null, 5]}
    effect: {car 1 floor: 1}
  - name: car 1 down
    pre: {car 1 floor: [1, null]}
    effect: {car 1 floor: -1}
  - name: car 1 enter 0-2
    pre: {car 1 floor: [0, 0]}
    effect: {car 1 in 0-2: 1}
    cost: 0
  - name: car 1 leave 0-2
    pre: {car 1 floor: [2, 2], car 1 in 0-2: [1, 1]}
    effect: {car 1 in 0-2: -1, delivered 0-2: 1}
    cost: 0
  - name: car 1 enter 1-3
    pre: {car 1 floor: [1, 1]}
    effect: {car 1 in 1-3: 1}
    cost: 0
  - name: car 1 leave 1-3
    pre: {car 1 floor: [3, 3], car 1 in 1-3: [1, 1]}
    effect: {car 1 in 1-3: -1, delivered 1-3: 1}
    cost: 0
  - name: car 1 enter 6-4
    pre: {car 1 floor: [6, 6]}
    effect: {car 1 in 6-4: 1}
    cost: 0
  - name: car 1 leave 6-4
    pre: {car 1 floor: [4, 4], car 1 in 6-4: [1, 1]}
    effect: {car 1 in 6-4: -1, delivered 6-4: 1}
    cost: 0
  - name: car 1 enter 5-4
    pre: {car 1 floor: [5, 5]}
    effect: {car 1 in 5-4: 1}
    cost: 0
  - name: car 1 leave 5-4
    pre: {car 1 floor: [4, 4], car 1 in 5-4: [1, 1]}
    effect: {car 1 in 5-4: -1, delivered 5-4: 1}
    cost: 0
  - name: car 2 up
    pre: {car 2 floor: [null, 5]}
    effect: {car 2 floor: 1}
  - name: car 2 down
    pre: {car 2 floor: [1, null]}
    effect: {car 2 floor: -1}
  - name: car 2 enter 0-2
    pre: {car 2 floor: [0, 0]}
    effect: {car 2 in 0-2: 1}
    cost: 0
  - name: car 2 leave 0-2
    pre: {car 2 floor: [2, 2], car 2 in 0-2: [1, 1]}
    effect: {car 2 in 0-2: -1, delivered 0-2: 1}
    cost: 0
  - name: car 2 enter 1-3
    pre: {car 2 floor: [1, 1]}
    effect: {car 2 in 1-3: 1}
    cost: 0
  - name: car 2 leave 1-3
    pre: {car 2 floor: [3, 3], car 2 in 1-3: [1, 1]}
    effect: {car 2 in 1-3: -1, delivered 1-3: 1}
    cost: 0
  - name: car 2 enter 6-4
    pre: {car 2 floor: [6, 6]}
    effect: {car 2 in 6-4: 1}
    cost: 0
  - name: car 2 leave 6-4
    pre: {car 2 floor: [4, 4], car 2 in 6-4: [1, 1]}
    effect: {car 2 in 6-4: -1, delivered 6-4: 1}
    cost: 0
  - name: car 2 enter 5-4
    pre: {car 2 floor: [5, 5]}
    effect: {car 2 in 5-4: 1}
    cost: 0
  - name: car 2 leave 5-4
    pre: {car 2 floor: [4, 4], car 2 in 5-4: [1, 1]}
    effect: {car 2 in 5-4: -1, delivered 5-4: 1}
    cost: 0
goal: {delivered 0-2: [1, 1], delivered 1-3: [1, 1], delivered 6-4: [1, 1], delivered 5-4: [1, 1]}
