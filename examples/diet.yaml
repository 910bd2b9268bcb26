# Cheap nutrition for a day, and cake only after sport. The figures are made up.
actions:
  - name: eat oats
    effect: {calories: 380, protein: 13, fibre: 10, sugar: 1}
    cost: 4
  - name: eat beans
    effect: {calories: 240, protein: 16, fibre: 12, sugar: 1}
    cost: 7
  - name: eat eggs
    effect: {calories: 150, protein: 13}
    cost: 6
  - name: eat cake
    pre: {burnt: [500, null]}
    effect: {calories: 450, sugar: 35, treats: 1}
    cost: 12
  - name: run
    effect: {calories: -300, burnt: 300}
    cost: 3
goal: {calories: [1800, 2200], protein: [90, null], fibre: [30, 60], sugar: [null, 50], treats: [1, null]}
