"""The search for problems with components of several actions, which no single ILP decides."""
