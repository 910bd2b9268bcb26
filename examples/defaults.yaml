# Soft preconditions: the exam goes best after two rounds of practice, and before the party.
actions:
  - name: party
    effect: {parties: 1}
  - name: exam
    effect: {exams: 1}
    defaults:
      practice: {delta: 1, rho: 3, target: 2}
      parties: {delta: -1, rho: 1, target: 0}
  - name: practise
    effect: {practice: 1}
goal: {exams: [1, 1], parties: [1, null], practice: [3, null]}
