; Animals on a grid are to stand with their own herd, and apart from all others.
(define (domain herding)
  (:requirements :typing :numeric-fluents :disjunctive-preconditions)
  (:types animal)
  (:functions (x ?a - animal) (y ?a - animal) (edge))
  (:action east :parameters (?a - animal) :precondition (< (x ?a) (edge)) :effect (increase (x ?a) 1))
  (:action west :parameters (?a - animal) :precondition (> (x ?a) 0) :effect (decrease (x ?a) 1))
  (:action north :parameters (?a - animal) :precondition (< (y ?a) (edge)) :effect (increase (y ?a) 1))
  (:action south :parameters (?a - animal) :precondition (> (y ?a) 0) :effect (decrease (y ?a) 1)))
