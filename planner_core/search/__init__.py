"""Problems with components of several actions, which no single ILP decides."""
