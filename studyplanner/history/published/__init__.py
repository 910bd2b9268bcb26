"""Last: what plans and pages get from a publication or a run."""
