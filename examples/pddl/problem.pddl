; Six litres in a can that holds three: two trips, for an effort of 9.5.
(define (problem dry-summer) (:domain gardening)
  (:objects well garden - place)
  (:init
    (at well) (has-water well)
    (= (distance well garden) 2.5) (= (distance garden well) 2.5)
    (= (can) 0) (= (watered garden) 0) (= (effort) 0))
  (:goal (>= (watered garden) 6))
  (:metric minimize (effort)))
