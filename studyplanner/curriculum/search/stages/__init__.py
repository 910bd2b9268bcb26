"""Third: one criterion after the other, from the number of terms on, each with its proof."""
